"""The list of claims, to which each module of this folder adds its own."""

from replication.claims.register import Statements

claim = Statements()
