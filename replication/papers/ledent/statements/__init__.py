"""Tests of the paper's sentences, equations and worked illustrations.

The paper's own package imports each module here, which registers its tests with `claim`.
"""

from replication.claims.statements import claim as claim
