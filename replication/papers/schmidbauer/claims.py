"""Everything that ``data/schmidbauer/published.csv`` is compared with."""

from replication.claims.register import Register
from replication.papers.schmidbauer import exhibits, inputs, rounding, statements

REGISTER = Register(
    inputs.printed,
    exhibits.EXHIBITS,
    statements.claim,
    bounds=rounding.bounds,
    quantities=statements.quantities,
)
