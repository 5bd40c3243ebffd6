"""The list of claims, to which each module of this folder adds its own."""

from replication.claims.statements import claim as claim
