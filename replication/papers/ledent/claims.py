"""Everything that ``data/ledent/published.csv`` is compared with."""

from replication.claims.register import Register
from replication.papers.ledent import exhibits, inputs
from replication.papers.ledent.statements import claim, sentences

REGISTER = Register(inputs.printed, exhibits.EXHIBITS, claim, quantities=sentences.quantities)
