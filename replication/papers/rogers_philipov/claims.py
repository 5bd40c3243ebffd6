"""What the paper's published values are compared with."""

from replication.claims.register import Register
from replication.papers.rogers_philipov import exhibits, inputs, rounding

# In the package itself, the name `statements` belongs to a public function.
from replication.papers.rogers_philipov.statements import claim, quantities

REGISTER = Register(
    inputs.printed, exhibits.EXHIBITS, claim, bounds=rounding.bounds, quantities=quantities
)
