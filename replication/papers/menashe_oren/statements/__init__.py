"""The tests of the paper's sentences, and the numbers that the discrepancies quote."""

from replication.models import measures
from replication.papers.menashe_oren.inputs import Inputs
from replication.papers.menashe_oren.results import example_model, misses, solved
from replication.papers.menashe_oren.statements import appendix, migration, stable
from replication.papers.menashe_oren.statements.criteria import at, less

TESTS = [
    *appendix.claim.on_inputs,
    *migration.claim.on_inputs,
    *migration.net_claim.on_inputs,
    *stable.claim.on_inputs,
]


def quantities(inputs: Inputs) -> dict[str, float]:
    """The numbers that ``findings.toml`` quotes, beside the claims."""
    states, missed = solved(inputs), misses(inputs)
    women = at(states.dependency(), continent="Asia", sex="female")
    gap = less(women, sector=("rural", "urban")).loc["2000-2014"]
    africa = {years: states.percent_urban(years)["without"] for years in (None, 500)}
    newborns = 100 * states.newborn_bias()
    under_five = appendix.under_five_rates(**appendix.equation1_terms(inputs))
    return {
        "miss_calibrated": missed["calibrated"],
        "miss_untuned": missed["untuned"],
        "gap_without": gap["without"],
        "gap_with": gap["with"],
        "africa_stop": africa[None]["Africa", "1985-1999"],
        "africa_500": africa[500]["Africa", "1985-1999"],
        "newborn_low": newborns.min(),
        "newborn_high": newborns.max(),
        "growth_factor": measures.stable(example_model(inputs))[0],
        "one_half": under_five["With SRB as one half"],
    }
