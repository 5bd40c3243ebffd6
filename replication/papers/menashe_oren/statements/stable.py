"""What the paper says of its stable populations (Figures 4 to 8) and their rates (A2 and A3)."""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product

import numpy as np
import pandas as pd

from replication.claims.results import Result, Sentence, Untestable
from replication.errors import InputError
from replication.io.markdown import typeset
from replication.models.blocks import Array
from replication.papers.menashe_oren.inputs import (
    CONTINENTS,
    PERIODS,
    REFITTED,
    SECTORS,
    SEXES,
    STEP,
)
from replication.papers.menashe_oren.results import RUNS, StableStates, solved
from replication.papers.menashe_oren.statements.criteria import (
    ALIKE,
    NO_LAC,
    About,
    above,
    at,
    below,
    less,
)

claim: About[StableStates] = About(solved)

FIRST, MIDDLE, LAST = PERIODS
_POINTS_ALIKE = 5
_GAP = "The gap is at least {} percentage points a year."
_RURAL_LEAD = ("rural", "urban")
# Several claims share these tables, and the bootstrap judges every claim hundreds of times.
_percent_urban = lru_cache(maxsize=1)(StableStates.percent_urban)
_dependency = lru_cache(maxsize=1)(StableStates.dependency)
_sex_ratios = lru_cache(maxsize=2)(StableStates.sex_ratios)


def _known(values: pd.DataFrame) -> Array:
    """Both runs' values, without those that need Latin America's migration."""
    numbers = values[list(RUNS)].to_numpy()
    return np.asarray(numbers[~np.isnan(numbers)])


def _effect(runs: pd.DataFrame) -> "pd.Series[float]":
    return runs["with"] - runs["without"]


def _percent_change(runs: pd.DataFrame, continents: tuple[str, ...]) -> "pd.Series[float]":
    """How far migration moves each value, up or down, in percent of itself."""
    rows = at(runs, continent=continents)
    return 100 * (_effect(rows) / rows["without"]).abs()


def _falls(values: pd.DataFrame) -> pd.DataFrame:
    """The fall from each period to the next."""
    return pd.concat([less(values, period=pair) for pair in pairwise(PERIODS)])


@lru_cache(maxsize=1)
def _children(states: StableStates) -> pd.DataFrame:
    return 100 * states.under_15()


def _tfr(states: StableStates) -> "pd.Series[float]":
    births = at(states.inputs["fertility_per_1000"], sex="female")
    return STEP * births.groupby(["continent", "period", "sector"]).sum() / 1000


@claim("figure_a2.child_gap_larger")
def _child_gap_larger(states: StableStates) -> Result:
    dying = 1 - states.inputs["survival_ratio"].unstack("age")
    gap = less(pd.DataFrame(np.log(dying)), sector=_RURAL_LEAD).abs()
    return above(
        gap.loc[:, :10].min(axis=1) - gap.loc[:, 15:75].max(axis=1),
        0,
        "The log ratio of the sectors' risks is at least {} larger under 15.",
    )


@claim("figure_a3.urban_lower")
def _urban_fertility_lower(states: StableStates) -> Result:
    gap = less(_tfr(states), sector=_RURAL_LEAD)
    return above(gap, 0, "The gap is at least {} births a woman.")


@claim("figure_a3.africa_highest")
def _africa_highest(states: StableStates) -> Result:
    tfr = at(_tfr(states), period=LAST).unstack("continent")
    lead = tfr["Africa"] - tfr[["Asia", "LAC"]].max(axis=1)
    return above(lead, 0, "In 2000–2014 it leads by at least {} births.")


@claim("figure4.africa_wide_base")
def _africa_wide_base(states: StableStates) -> Result:
    children = at(_children(states), continent="Africa")["with"]
    return above(children, 100 / 3, "At least {}% are under 15, and we ask for a third.")


@claim("figure4.asia_narrows")
def _asia_narrows(states: StableStates) -> Result:
    falls = _falls(at(_children(states), continent="Asia"))["with"]
    return above(falls, 0, "The share under 15 falls by at least {} points.")


@claim("figure4.urban_narrower")
def _urban_narrower(states: StableStates) -> Result:
    gap = less(at(_children(states), continent="Asia"), sector=_RURAL_LEAD)["with"]
    return above(gap, 0, "The share under 15 is at least {} points lower.")


@claim("figure4.urban_narrower.lac")
def _urban_narrower_in_lac(states: StableStates) -> Result:
    gap = less(at(_children(states), continent="LAC"), sector=_RURAL_LEAD)["without"].min()
    aside = f"Without migration the share under 15 is at least {gap:.0f} points lower."
    return Untestable(NO_LAC, aside)


@claim("figure4.urban_changes_more")
def _urban_changes_more(states: StableStates) -> Result:
    distance = at(states.distance("with", "observed"), continent=REFITTED)
    means = distance.unstack("sector").groupby("continent").mean()
    return above(
        means["urban"] / means["rural"],
        1,
        "On average over a continent's periods and sexes, they lie at least {} times as far.",
    )


@claim("figure4.urban_africa_late")
def _urban_africa_late(states: StableStates) -> Result:
    children = at(_children(states), continent="Africa", sector="urban").groupby("period").mean()
    gain = children["with"] - children["observed"]
    earlier = gain[[FIRST, MIDDLE]].min()
    meaning = "Before 2000 the share under 15 already changes by {} points."
    return Sentence(bool(earlier > 0 > gain[LAST]), earlier, meaning)


@claim("figure5.similar")
def _sex_ratios_alike(states: StableStates) -> Result:
    change = _percent_change(_sex_ratios(states, False), REFITTED)
    return below(change, ALIKE, "They differ by at most {}%.")


def _fewer_urban_boys(states: StableStates, continent: str) -> Sentence:
    def judged(pinned: bool) -> Sentence:
        ratios = at(
            _sex_ratios(states, pinned), continent=continent, sector="urban", age=(0, 5, 10)
        )
        change = 100 * _effect(ratios).groupby("period").mean()
        return below(change, 0, "The weakest period's change under 15 is {} boys per 100 girls.")

    return replace(judged(False), readings={"With ages 0–4 as at birth": judged(True)})


@claim("figure5.children")
def _fewer_urban_boys_in_asia(states: StableStates) -> Result:
    return _fewer_urban_boys(states, "Asia")


@claim("figure5.children.africa")
def _fewer_urban_boys_in_africa(states: StableStates) -> Result:
    return _fewer_urban_boys(states, "Africa")


@claim("figure6.similar")
def _dependency_alike(states: StableStates) -> Result:
    change = _percent_change(_dependency(states), REFITTED)
    return below(change, ALIKE, "It differs by at most {}%.")


@claim("figure6.asia_urban")
def _lower_dependency_in_urban_asia(states: StableStates) -> Result:
    effect = _effect(at(_dependency(states), continent="Asia", sector="urban"))
    return above(-effect, 0, "It lowers it by at least {}.")


@claim("figure6.declines")
def _dependency_declines(states: StableStates) -> Result:
    fall = less(_dependency(states), period=(FIRST, LAST))
    return above(_known(fall), 0, "It falls by at least {}.")


@claim("figure6.rural_africa_young")
def _rural_africa_youngest(states: StableStates) -> Result:
    children = at(_children(states), period=LAST)[list(RUNS)]
    youngest = at(children, continent="Africa", sector="rural")
    others = children.query("continent != 'Africa' or sector != 'rural'").groupby("sex").max()
    return above(youngest - others, 0, "Its share under 15 leads by at least {} points.")


@claim("figure7.urban_gains")
def _urban_asia_gains(states: StableStates) -> Result:
    return above(100 * _effect(at(states.growth, continent="Asia", sector="urban")), 0, _GAP)


@claim("figure7.rural_loses")
def _rural_asia_loses(states: StableStates) -> Result:
    return above(-100 * _effect(at(states.growth, continent="Asia", sector="rural")), 0, _GAP)


@claim("figure7.africa_unmoved")
def _africas_growth_alike(states: StableStates) -> Result:
    change = _percent_change(states.growth, ("Africa",))
    return below(change, ALIKE, "Growth moves by at most {}% of itself.")


@claim("figure7.rural_faster")
def _rural_faster(states: StableStates) -> Result:
    lead = less(at(states.growth, continent=("Africa", "LAC")), sector=_RURAL_LEAD)
    return above(100 * _known(lead), 0, _GAP)


@claim("figure7.declines")
def _growth_declines(states: StableStates) -> Result:
    return above(100 * _known(_falls(states.growth)), 0, _GAP)


@claim("figure7.africa_declines_least")
def _africa_declines_least(states: StableStates) -> Result:
    fall = 100 * less(states.growth, period=(FIRST, LAST)).groupby("continent").mean().mean(axis=1)
    return above(fall[["Asia", "LAC"]] - fall["Africa"], 0, _GAP)


@claim("figure7.women_slower.*")
def _women_slower(states: StableStates) -> dict[str, Result]:
    lead = 100 * less(at(states.growth, period=FIRST), sex=("male", "female"))
    found: dict[str, Result] = {}
    for sector in SECTORS:
        found[f"figure7.women_slower.asia_{sector}"] = above(lead["with"]["Asia", sector], 0, _GAP)
        closed = typeset(f"{lead['without']['LAC', sector]:.3f}")
        aside = f"Without migration, men's growth less women's is {closed} points."
        found[f"figure7.women_slower.lac_{sector}"] = Untestable(NO_LAC, aside)
    return found


@claim("figure7.mean_*")
def _mean_growth(states: StableStates) -> dict[str, Result]:
    means = states.growth["without"].groupby("period").mean()
    return {
        f"figure7.mean_{name}": Untestable(
            NO_LAC, f"The runs without migration average {means[period]:.4f}."
        )
        for name, period in (("first", FIRST), ("last", LAST))
    }


@claim("figure8.africa_unmoved")
def _africas_share_alike(states: StableStates) -> Result:
    effect = _effect(at(_percent_urban(states), continent="Africa"))
    return below(effect.abs(), _POINTS_ALIKE, "It moves by at most {} points.")


@claim("figure8.migration_urbanizes")
def _migration_urbanizes_asia(states: StableStates) -> Result:
    effect = _effect(at(_percent_urban(states), continent="Asia"))
    return above(effect, 0, "It adds at least {} points.")


@claim("figure8.falls")
def _below_today(states: StableStates) -> Result:
    shares = _percent_urban(states)
    in_2005 = at(shares["observed"], period=LAST)
    short = -shares.sub(in_2005, axis=0, level="continent")
    return above(_known(short), 0, "Each ends at least {} points below that of 2005.")


@claim("figure8.lac_half")
def _lac_half(states: StableStates) -> Result:
    shares = at(_percent_urban(states), continent="LAC")
    half_of_1990 = shares["observed"][MIDDLE] / 2
    miss = 100 * (shares["without"][[FIRST, MIDDLE]] / half_of_1990 - 1).abs()
    return below(miss, ALIKE, "It lies within {}% of half.")


@claim("figure8.asia_reverses")
def _asia_reverses(states: StableStates) -> Result:
    shares = at(_percent_urban(states), continent="Asia")
    fall = (shares["observed"] - shares["with"]).max()
    return above(fall, 0, "The percent urban falls by up to {} points.")


claim.untestable(
    NO_LAC,
    *("figure4.rural_lac_late", "figure4.urban_changes_more.lac", "figure5.similar.lac"),
    *("figure6.similar.lac", "figure7.urban_gains.lac", "figure7.rural_loses.lac"),
    *("figure8.migration_urbanizes.lac", "figure8.lac_latest"),
)


def conclusions(states: StableStates) -> dict[str, Result]:
    """The paper's sentences on Figures 4 to 8, A2 and A3, judged on these states, by claim id.

    `states` must hold all 36 populations. Each sentence says whether it `holds`, and gives the
    `measure` that decided it.
    """
    if not set(product(CONTINENTS, PERIODS, SEXES, SECTORS)) <= set(states.growth.index):
        raise InputError("the paper's conclusions need all the populations of continent_inputs().")
    # A copy misses the caches, which would not notice an edit to the tables of `states`.
    return claim.judge(replace(states))
