"""What the paper says of its censuses and migration rates, judged on the refit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication.claims.results import Number, Result, Sentence, Untestable
from replication.papers.catalogue import data_rows
from replication.papers.menashe_oren import rebuild
from replication.papers.menashe_oren.criteria import NO_LAC, above, below
from replication.papers.menashe_oren.estimation.migration import INTERVAL, Migration
from replication.papers.menashe_oren.estimation.stored import part
from replication.papers.menashe_oren.rebuild import AGES, REFITTED


def _profiles(migration: Migration) -> dict[str, Result]:
    # By continent, period, age and sector.
    rates = 1000 * migration.in_migration().to_numpy().reshape(2, 3, -1, 2)
    peak, means = AGES[1:][rates.argmax(axis=2)], rates.mean(axis=2)
    gap = "The gap is at least {} per 1,000 a year."
    return {
        "figure2": replace(
            below(peak, 30, "The latest peak is in the age group from {}."),
            holds=bool(np.isin(peak, (15, 20, 25)).all()),
        ),
        "figure2.urban_higher": above(np.diff(means.mean(axis=1)), 0, gap),
        "figure2.urban_falls": above(-np.diff(rates[..., 1].max(axis=2)), 0, gap),
        "figure2.rural_rises": above(means[:, -1, 0] - means[:, 0, 0], 0, gap),
        "figure_a5": above(-np.diff(peak), 0, "It peaks at least {} years later."),
    }


def _transition(migration: Migration) -> dict[str, Result]:
    curves = 1000 * migration.transition
    flat = {name: part(curves, "flat", name)["rate"].unstack("flow") for name in REFITTED}
    falls = [
        rates[way].iloc[0] - rates[way].iloc[-1] for rates in flat.values() for way in ("in", "out")
    ]
    net = curves.xs("net", level="flow")
    base = part(pd.DataFrame(net), "flat")

    def apart(standardisation: str, lowest: float) -> Sentence:
        other = part(pd.DataFrame(net), standardisation).query(f"percent_urban >= {lowest}")
        same = base.loc[other.index]
        errors = (other["rate"] - same["rate"]).abs() / same["standard_error"]
        return below(errors, INTERVAL, "They differ by at most {} standard errors.")

    africa = part(base, "Africa").loc[30:40]
    return {
        "figure3": above(falls, 0, "In- and out-migration fall by at least {} per 1,000 a year."),
        "figure3.africa_near_zero": below(
            africa["rate"].abs() / africa["standard_error"],
            INTERVAL,
            "It lies within {} standard errors of zero.",
        ),
        "figure_a4": apart("by continent", 30),
        "figure_a4.five_year": apart("five-year only", 0),
    }


def _by_sex(migration: Migration, inputs: pd.DataFrame) -> dict[str, Result]:
    # By continent, period, sex, sector and age.
    net = 1000 * inputs["net_migration_rate"].to_numpy().reshape(3, 3, 2, 2, -1)[:2]
    young, older = (AGES >= 10) & (AGES < 35), (AGES >= 40) & (AGES < 60)
    hump = (net * [[-1], [1]])[..., young].clip(min=0)
    with np.errstate(invalid="ignore"):
        centre, width = hump @ AGES[young] / hump.sum(axis=-1), hump.sum(-1) / hump.max(-1)
    ratios = migration.sex_ratios()
    spread = ratios.apply(np.log).abs().groupby("continent").mean().mean(axis=1)
    africa = part(ratios, "Africa")
    leads = [1 - africa.loc[:15], africa.loc[30:45] - 1, 1 - africa["urban"].loc[50:]]
    dependency = migration.dependency()
    leaving_africas_towns = part(dependency, "Africa")["rural"]
    return {
        "figure_a1": above(
            np.diff(centre, axis=2),
            0,
            "Its centre, over ages 10 to 34, is at least {} years earlier.",
        ),
        "figure_a1.asia_wider": above(
            -rebuild.STEP * np.diff(width[1], axis=1),
            0,
            "Its area over its height is at least {} years more.",
        ),
        "figure_a1.africa_men": above(
            np.diff(np.abs(net[0][..., older]).mean(axis=-1), axis=1),
            0,
            "They are larger by at least {} per 1,000 a year.",
        ),
        "figure_a6": above(
            leaving_africas_towns - part(dependency, "Asia")["rural"], 0, "It leads by at least {}."
        ),
        "figure_a6.low": below(dependency, 1, "The highest is {}."),
        "figure_a7": above(
            spread["Africa"] - spread["Asia"], 0, "The mean absolute log ratio is {} above Asia's."
        ),
        "figure_a7.africa_pattern": above(
            np.concatenate([np.ravel(lead) for lead in leads]),
            0,
            "At every such age the ratio lies at least {} to that side of 1.",
        ),
        "figure_a7.boys_per_100_girls": Number(round(100 * africa.loc[:15].mean().mean(), -1)),
    }


def _censuses(migration: Migration) -> dict[str, Result]:
    listed, fitted = rebuild.censuses(), migration.censuses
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
    five_year = fitted.query("interval == 5").reset_index()
    counts |= {f"{c.lower()}.five_year": (five_year["continent"] == c).sum() for c in REFITTED}
    counts["mauritius"] = (five_year["country"] == "Mauritius").sum()
    early = listed.query("year < 1970")["continent"]
    first = listed.query("1970 <= year < 1985").groupby("continent")["country"].agg(list)
    urban = part(fitted, "Africa")["percent_urban"]
    ratios = migration.interval_ratios["all ages"]
    return {
        **{f"censuses.{name}": Number(float(count)) for name, count in counts.items()},
        "censuses.before_1970": Number(len(early)),
        "censuses.before_1970_in_lac": Sentence(
            set(early) == {"LAC"}, (early == "LAC").sum(), "Table A1 lists {} there."
        ),
        "censuses.early_africa": Sentence(
            first["Africa"] == ["Benin", "Kenya"], len(first["Africa"]), "Table A1 lists {}."
        ),
        "censuses.early_asia": Sentence(
            set(first["Asia"]) == {"Indonesia", "Thailand"},
            len(set(first["Asia"])),
            "Table A1 lists {}.",
        ),
        "figure_a8": above((urban < 50).sum(), len(urban) / 2, f"{{}} of the {len(urban)} are."),
        "figure_a8.lac_range": above(
            part(fitted, "LAC")["percent_urban"], 30, "The lowest is {}% urban."
        ),
        "standardisation.africa_2_5": Number(ratios["Africa", 3]),
        "standardisation.africa_1": Number(ratios["Africa", 1]),
        "standardisation.asia_2_5": Number(ratios["Asia", 3]),
    }


def migration_statements(migration: Migration, inputs: pd.DataFrame) -> dict[str, Result]:
    """The paper's sentences on its censuses and migration rates, by claim id, for ``Paper.judge``.

    `inputs` is a table like that of :func:`continent_inputs`, and gives the net rates.
    """
    needs_lac = (
        "figure2.lac figure2.lac_over_65 figure3.lac figure_a1.lac figure_a4.lac figure_a6.lac "
        "figure_a7.lac standardisation.world_2_5 standardisation.world_1 standardisation.lac_2_5"
    )
    return {
        **_censuses(migration),
        **_profiles(migration),
        **_transition(migration),
        **_by_sex(migration, inputs),
        **dict.fromkeys(needs_lac.split(), Untestable(NO_LAC)),
        "table1": Untestable("the World Bank and UNDP figures for 2015, and the list of countries"),
        "table_a2": Untestable("the list of DHS surveys that were averaged"),
    }
