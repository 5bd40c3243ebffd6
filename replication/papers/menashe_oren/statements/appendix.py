"""The claims about the appendix's equations and its example, the women of Table A3."""

import numpy as np

from replication.claims.results import Result, Sentence, read_as
from replication.models import measures, structure
from replication.models.blocks import Array
from replication.models.migration_measures import under_five_rate
from replication.models.net import linear_growth
from replication.papers.menashe_oren.estimation.stored import part
from replication.papers.menashe_oren.inputs import AGES, EXAMPLE, STEP, Inputs, girls, relative_gaps
from replication.papers.menashe_oren.results import example_matrix, example_model
from replication.papers.menashe_oren.statements.criteria import About

claim: About[Inputs] = About(lambda inputs: inputs)


def _asia(inputs: Inputs, column: str) -> Array:
    """One of the UN's figures for all Asia's women, in Table A3's period."""
    return part(inputs.un, *EXAMPLE[:3])[column].to_numpy()


def _all_women(inputs: Inputs) -> Array:
    return np.asarray(inputs.table_a3["Population"] / (1 - _asia(inputs, "urban_share")))


def equation1_terms(inputs: Inputs) -> dict[str, Array]:
    """The arguments of :func:`under_five_rates`, each by age."""
    return {
        "rural": inputs.table_a3["Population"].to_numpy(),
        "net": inputs.table_a3["Net migration rate"].to_numpy(),
        "fertility": _asia(inputs, "fertility_per_1000"),
        "urban_share": _asia(inputs, "urban_share"),
    }


def under_five_rates(
    rural: Array, net: Array, fertility: Array, urban_share: Array
) -> dict[str, float]:
    """Equation 1 for Table A3's girls, under each interpretation that we tried, the plainest first.

    The printed equation has no migration in it, so all of them multiply the women by five times
    their net rate.
    """
    women, net, births = rural / (1 - urban_share), STEP * net, fertility / 1000
    schedule, by_mother = structure.composition(births), structure.composition(births * women)
    tried = {
        "With SRB as the girls' share": (net * women, schedule, girls()),
        "With SRB as one half": (net * women, schedule, 0.5),
        "With SRB as one half, and B to four decimals": (net * women, schedule.round(4), 0.5),
        "With B as shares of births": (net * women, by_mother, girls()),
        "With rural women for all women": (net * rural, schedule, girls()),
        "With rural women, and B as births per woman": (net * rural, STEP * births, girls()),
    }
    return {name: under_five_rate(*terms, rural[0]) for name, terms in tried.items()}


@claim("equation1")
def _equation1(inputs: Inputs) -> Result:
    (_, plainest), *others = under_five_rates(**equation1_terms(inputs)).items()
    return read_as(plainest, dict(others))


@claim("equation3")
def _equation3(inputs: Inputs) -> Result:
    total = _all_women(inputs)
    urban = total * _asia(inputs, "urban_share")
    _, child, adult = relative_gaps(inputs.gaps, EXAMPLE[0])
    gap = np.where(AGES < 15, child, adult)
    survivors = _asia(inputs, "survival_ratio") * total + gap * np.roll(total, 1) - gap * urban
    highest = float((survivors / ((1 + gap) * total - gap * urban))[1:-1].max())
    return Sentence(highest <= 1, highest, "As it stands in the OCR text, it gives up to {}.")


@claim("equation4")
def _equation4(inputs: Inputs) -> Result:
    total, gap = _all_women(inputs), relative_gaps(inputs.gaps, EXAMPLE[0])[0]
    urban = total * _asia(inputs, "urban_share")
    births = _asia(inputs, "fertility_per_1000") * total * gap * total - gap * urban
    highest = float((births / ((1 + gap) * total - gap * urban)).max() * girls() / 1000)
    meaning = "As it stands in the OCR text, it gives up to {} births a woman a year."
    return Sentence(highest <= 1, highest, meaning)


@claim("table_a4.gives_growth")
def _matrix_gives_growth(inputs: Inputs) -> Result:
    factor = measures.perron(example_matrix(inputs, converted=False).fillna(0).to_numpy())[0]
    same = np.isclose(factor, measures.stable(example_model(inputs))[0])
    return Sentence(bool(same), factor, "Its growth factor is {} per step.")


@claim("example.rural_loses")
def _rural_loses(inputs: Inputs) -> Result:
    closed, moving = (
        100 * float(linear_growth(measures.stable(example_model(inputs, factor))[0], STEP))
        for factor in (0, 1)
    )
    meaning = "Growth changes by {} percentage points a year."
    return Sentence(moving < closed, moving - closed, meaning)


@claim("example.structure_unmoved")
def _structure_unmoved(inputs: Inputs) -> Result:
    closed, moving = (measures.stable(example_model(inputs, factor))[1] for factor in (0, 1))
    shift, to_observed = (
        structure.summed_deviation(moving, other).item()
        for other in (closed, inputs.table_a3[["Population"]].to_numpy())
    )
    meaning = "It moves it {} times as far as the observed structure lies from the stable one."
    return Sentence(shift < to_observed, shift / to_observed, meaning)
