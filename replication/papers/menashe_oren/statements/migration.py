"""What the paper says of its censuses and migration rates, judged on our estimates."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from replication.claims.results import Number, Result, Sentence
from replication.papers.data import data_rows
from replication.papers.menashe_oren.estimation.migration import INTERVAL, Migration
from replication.papers.menashe_oren.inputs import PERIODS, REFITTED, STEP, censuses
from replication.papers.menashe_oren.statements.criteria import (
    NO_LAC,
    About,
    above,
    at,
    below,
    less,
)

claim: About[Migration] = About(lambda inputs: inputs.migration)
net_claim: "About[pd.Series[float]]" = About(lambda inputs: inputs.net_rates)

_GAP = "The gap is at least {} per 1,000 a year."
_MEN_LEAD = ("male", "female")


def _arrivals(migration: Migration) -> pd.DataFrame:
    """In-migration per 1,000 a year, by continent, period and sector, with a column per age."""
    rates = migration.rates["in_migration_rate"].unstack("age")
    return 1000 * rates.groupby(["continent", "period", "sector"]).mean()


@claim("figure2")
def _young_peak(migration: Migration) -> Result:
    peaks = _arrivals(migration).idxmax(axis=1)
    meaning = "The latest peak is in the age group from {}."
    return Sentence(bool(peaks.between(15, 25).all()), float(peaks.max()), meaning)


@claim("figure2.urban_higher")
def _urban_higher(migration: Migration) -> Result:
    gap = less(_arrivals(migration).mean(axis=1), sector=("urban", "rural"))
    return above(gap.groupby("continent").mean(), 0, _GAP)


@claim("figure2.urban_falls")
def _urban_falls(migration: Migration) -> Result:
    peaks = at(_arrivals(migration).max(axis=1), sector="urban")
    return above([less(peaks, period=pair) for pair in pairwise(PERIODS)], 0, _GAP)


@claim("figure2.rural_rises")
def _rural_rises(migration: Migration) -> Result:
    means = at(_arrivals(migration).mean(axis=1), sector="rural")
    overall = above(less(means, period=(PERIODS[-1], PERIODS[0])), 0, _GAP)
    steps = above([-less(means, period=pair) for pair in pairwise(PERIODS)], 0, _GAP)
    return replace(overall, readings={"From each period to the next": steps})


@claim("figure_a5")
def _rural_peaks_later(migration: Migration) -> Result:
    peaks = _arrivals(migration).idxmax(axis=1).astype(float)
    return above(less(peaks, sector=("rural", "urban")), 0, "It peaks at least {} years later.")


@claim("figure3")
def _rates_fall(migration: Migration) -> Result:
    rates = at(migration.transition["rate"], standardisation="flat", flow=("in", "out"))
    curves = (1000 * rates).groupby(["continent", "flow"])
    meaning = "In- and out-migration fall by at least {} per 1,000 a year."
    return above(curves.first() - curves.last(), 0, meaning)


def _net_curve(migration: Migration, standardisation: str = "flat") -> pd.DataFrame:
    return at(migration.transition, standardisation=standardisation, flow="net")


@claim("figure3.africa_near_zero")
def _africa_near_zero(migration: Migration) -> Result:
    net = at(_net_curve(migration), continent="Africa").loc[30:40]
    errors = net["rate"].abs() / net["standard_error"]
    return below(errors, INTERVAL, "It lies within {} standard errors of zero.")


def _near_flat(migration: Migration, other: pd.DataFrame) -> Result:
    flat = _net_curve(migration).loc[other.index]
    errors = (other["rate"] - flat["rate"]).abs() / flat["standard_error"]
    return below(errors, INTERVAL, "They differ by at most {} standard errors.")


@claim("figure_a4")
def _own_ratios_alike(migration: Migration) -> Result:
    return _near_flat(migration, _net_curve(migration, "by continent").query("percent_urban >= 30"))


@claim("figure_a4.five_year")
def _five_year_alike(migration: Migration) -> Result:
    return _near_flat(migration, _net_curve(migration, "five-year only"))


def _towards_cities(net_rates: "pd.Series[float]") -> pd.DataFrame:
    """What the cities gain and the countryside loses at ages 10 to 34, with a column per age."""
    net = at(net_rates, continent=REFITTED).unstack("age").loc[:, 10:30]
    return net.mul(np.where(net.index.isin(["urban"], level="sector"), 1, -1), axis=0).clip(lower=0)


@net_claim("figure_a1")
def _women_earlier(net_rates: "pd.Series[float]") -> Result:
    hump = _towards_cities(net_rates)
    centre = (hump * hump.columns).sum(axis=1) / hump.sum(axis=1)
    meaning = "Its centre, over ages 10 to 34, is at least {} years earlier."
    return above(less(centre, sex=_MEN_LEAD), 0, meaning)


@net_claim("figure_a1.asia_wider")
def _women_wider(net_rates: "pd.Series[float]") -> Result:
    hump = at(_towards_cities(net_rates), continent="Asia")
    width = STEP * hump.sum(axis=1) / hump.max(axis=1)
    meaning = "Its area over its height is at least {} years more."
    return above(-less(width, sex=_MEN_LEAD), 0, meaning)


@net_claim("figure_a1.africa_men")
def _african_men_higher(net_rates: "pd.Series[float]") -> Result:
    net = 1000 * at(net_rates, continent="Africa").unstack("age").loc[:, 40:55]
    meaning = "They are larger by at least {} per 1,000 a year."
    in_size, with_sign = (
        above(less(rates.mean(axis=1), sex=_MEN_LEAD), 0, meaning) for rates in (net.abs(), net)
    )
    return replace(in_size, readings={"Counting a loss as lower than a gain": with_sign})


@claim("figure_a6")
def _more_dependants_in_africa(migration: Migration) -> Result:
    lead = less(migration.dependency()["rural"], continent=("Africa", "Asia"))
    return above(lead, 0, "It leads by at least {}.")


@claim("figure_a6.low")
def _few_dependants(migration: Migration) -> Result:
    return below(migration.dependency(), 1, "The highest is {}.")


@claim("figure_a7")
def _africa_more_extreme(migration: Migration) -> Result:
    def judged(ratios: pd.DataFrame) -> Sentence:
        spread = ratios.apply(np.log).abs().groupby("continent").mean().mean(axis=1)
        meaning = "The mean absolute log ratio is {} above Asia's."
        return above(spread["Africa"] - spread["Asia"], 0, meaning)

    moved = migration.migrants.query("age > 0")["percent"].unstack("destination")
    pooled = judged(at(moved, sex="male") / at(moved, sex="female"))
    return replace(judged(migration.sex_ratios()), readings={"With the pooled counts": pooled})


@claim("figure_a7.africa_pattern")
def _african_pattern(migration: Migration) -> Result:
    excess = at(migration.sex_ratios(), continent="Africa") - 1

    def judged(first_working_age: int) -> Sentence:
        leads = [-excess.loc[:15], excess.loc[first_working_age:45], -excess["urban"].loc[50:]]
        meaning = "At every such age the ratio lies at least {} to that side of 1."
        return above(np.concatenate([np.ravel(lead) for lead in leads]), 0, meaning)

    return replace(judged(30), readings={"With working ages from 20": judged(20)})


@claim("figure_a7.boys_per_100_girls")
def _boys_per_100_girls(migration: Migration) -> Result:
    return Number(100 * at(migration.sex_ratios(), continent="Africa").loc[:15].mean().mean())


@claim("figure_a8")
def _africa_mostly_rural(migration: Migration) -> Result:
    urban = at(migration.censuses["percent_urban"], continent="Africa")
    return above((urban < 50).sum(), len(urban) / 2, f"{{}} of the {len(urban)} are.")


@claim("figure_a8.lac_range")
def _lac_range(migration: Migration) -> Result:
    urban = at(migration.censuses["percent_urban"], continent="LAC")
    return above(urban, 30, "The lowest is {}% urban.")


@claim("censuses.*")
def _censuses(migration: Migration) -> dict[str, Result]:
    listed = censuses()
    counts: dict[str, float] = {"countries": listed["country"].nunique()}
    for coverage in data_rows("menashe_oren/coverage.csv"):
        own = listed[listed["continent"] == coverage["continent"]]
        name, countries = coverage["continent"].lower(), own["country"].nunique()
        counts |= {
            f"{name}.count": len(own),
            f"{name}.countries": countries,
            f"{name}.first": own["year"].min(),
            f"{name}.last": own["year"].max(),
            f"{name}.percent_of_countries": 100 * countries / int(coverage["all_countries"]),
            f"{name}.percent_five_year": 100 * int(coverage["five_year_censuses"]) / len(own),
        }
    five_year = migration.censuses.query("interval == 5").reset_index()
    counts |= {f"{c.lower()}.five_year": (five_year["continent"] == c).sum() for c in REFITTED}
    counts["mauritius"] = (five_year["country"] == "Mauritius").sum()
    early = listed.query("year < 1970")["continent"]
    first = listed.query("1970 <= year < 1985").groupby("continent")["country"].agg(list)
    africa, asia = first["Africa"], set(first["Asia"])
    return {
        **{f"censuses.{name}": Number(float(count)) for name, count in counts.items()},
        "censuses.before_1970": Number(len(early)),
        "censuses.before_1970_in_lac": Sentence(
            set(early) == {"LAC"}, (early == "LAC").sum(), "Table A1 lists {} there."
        ),
        "censuses.early_africa": Sentence(
            africa == ["Benin", "Kenya"], len(africa), "Table A1 lists {}."
        ),
        "censuses.early_asia": Sentence(
            asia == {"Indonesia", "Thailand"}, len(asia), "Table A1 lists {}."
        ),
    }


@claim("standardisation.a*")
def _interval_ratios(migration: Migration) -> dict[str, Result]:
    ratios = migration.interval_ratios["all ages"].rename({1: "1", 3: "2_5"})
    return {
        f"standardisation.{continent.lower()}_{years}": Number(ratios[continent, years])
        for continent, years in ratios.index
    }


claim.untestable(
    NO_LAC,
    *("figure2.lac", "figure2.lac_over_65", "figure3.lac", "figure_a1.lac", "figure_a4.lac"),
    *("figure_a6.lac", "figure_a7.lac", "standardisation.lac_2_5"),
    *("standardisation.world_2_5", "standardisation.world_1"),
)
claim.untestable("the World Bank and UNDP figures for 2015, and the list of countries", "table1")
claim.untestable("the list of DHS surveys that were averaged", "table_a2")
