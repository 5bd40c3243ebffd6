"""The tests of the paper's sentences, and the numbers that the discrepancies quote."""

from replication.models import measures
from replication.papers.menashe_oren.inputs import SECTORS, Inputs
from replication.papers.menashe_oren.results import example_model, misses, solved
from replication.papers.menashe_oren.statements.appendix import (
    appendix_statements,
    equation1_terms,
    under_five_rates,
)
from replication.papers.menashe_oren.statements.criteria import at, claim, less
from replication.papers.menashe_oren.statements.migration import migration_statements
from replication.papers.menashe_oren.statements.stable import conclusions

__all__ = ["appendix_statements", "claim", "conclusions", "migration_statements", "quantities"]


def quantities(inputs: Inputs) -> dict[str, float]:
    """The numbers that ``findings.toml`` quotes, beside the claims."""
    states, missed = solved(inputs), misses(inputs)
    women = at(states.dependency(), continent="Asia", sex="female")
    gap = less(women, sector=("rural", "urban")).loc["2000-2014"]
    stops = at(states.years["without"], continent="Africa", period="1985-1999", sex="female")
    newborns = 100 * states.newborn_bias()
    return {
        **{f"miss_{fit}": missed[fit] for fit in ("calibrated", "literal", "unweighted")},
        **{f"gap_{run}": gap[run] for run in ("without", "with")},
        **{
            f"africa_{name}": states.percent_urban(years)["without"]["Africa", "1985-1999"]
            for name, years in (("stop", None), ("90", 90), ("500", 500))
        },
        "newborn_low": newborns.min(),
        "newborn_high": newborns.max(),
        **{f"{sector}_stop": stops[sector] for sector in SECTORS},
        "growth_factor": measures.stable(example_model(inputs))[0],
        "one_half": under_five_rates(**equation1_terms(inputs))["With SRB as one half"],
    }
