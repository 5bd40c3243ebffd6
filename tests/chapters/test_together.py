"""The closing chapter, against projections by matrices that are built from the data files."""

import re
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from replication import example
from replication.papers import together
from replication.paths import DATA
from tests.chapters.curves import curves
from tests.chapters.running import assert_follows, run_chapter

SECTORS, CONTINENTS = ("urban", "rural"), ("Africa", "Asia")
PERIODS = ("1970-1984", "1985-1999", "2000-2014")
GROSS, NET, CLOSED = "Gross flows", "Net rates, the paper's rule", "No migration"
ALIKE, TRICKLE = "Net rates, our rule for children", "A thousandth of the flows"


@pytest.fixture(scope="module")
def chapter():
    return run_chapter("together")


@cache
def derived(name):
    return pd.read_csv(DATA / f"menashe_oren/derived_{name}.csv")


@cache
def women(name, period):
    """The people, and the matrices by method. Each step's moves are spelled out."""

    def column(file, column=None, where="age >= 0"):
        rows = derived(file).query(
            f"continent == '{name}' and period == '{period}' and sex == 'female' and {where}"
        )
        values = rows.pivot(index="sector", columns="age", values=column or rows.columns[-1])
        return values.loc[list(SECTORS)].to_numpy()

    settings = pd.read_csv(DATA / "menashe_oren/periods.csv", index_col=["continent", "period"])
    girls = 100 / (100 + settings.loc[(name, period), "males_per_100_females"])
    people, survival = column("age_shares"), column("sector_rates", "survival_ratio")
    fertility = girls * column("sector_rates", "fertility_per_1000") / 1000
    older = column("gross_rates", "out_migration_rate", "fit == 'calibrated' and at == 'mean'")
    births = (fertility * people)[:, 1:]
    leaving = np.column_stack([(older * births).sum(axis=1) / births.sum(axis=1), older])

    def matrix(rates):
        urban, rural = (np.diag(2.5 * row) for row in rates)
        moves = np.block([[-urban, rural], [urban, -rural]])
        ageing = block_diag(*(np.diag(row[:-1], -1) for row in survival))
        survivors = np.linalg.solve(np.eye(34) - moves, ageing @ (np.eye(34) + moves))
        newborn = np.zeros((34, 34))
        newborn[[0, 17]] = block_diag(*(2.5 * survival[:, :1] * fertility))
        return survivors + np.linalg.solve(np.eye(34) - moves, newborn @ (np.eye(34) + survivors))

    net = 5 * column("migration_rates") * (np.arange(17) < 16)
    closed = matrix(0 * leaving)
    return people, {GROSS: matrix(leaving), NET: closed + np.diag(net.ravel()), CLOSED: closed}


def shares(name, period, method, years):
    """Each sector's age shares after so many years, by sector and age."""
    people, matrices = women(name, period)
    end = (np.linalg.matrix_power(matrices[method], years // 5) @ people.ravel()).reshape(2, 17)
    return end / end.sum(axis=1, keepdims=True)


def effects(name, period, method, years):
    def measures(method):
        urban, rural = found = shares(name, period, method, years)
        return np.array([*(1 / found[:, 3:13].sum(axis=1) - 1), np.abs(urban - rural).sum()])

    return 100 * (measures(method) / measures(CLOSED) - 1)


@pytest.mark.parametrize("case", list(product(CONTINENTS, PERIODS)))
def test_the_effects_of_both_methods(chapter, case):
    names = chapter.namespace
    estimate, low, high = (names[key].loc[case] for key in ("estimate", "low", "high"))
    assert_allclose(estimate, effects(*case, GROSS, 30), atol=1e-6)
    assert ((low < estimate) & (estimate < high)).all() and high["distance"] < 0
    for method, years in product((GROSS, NET), (30, 100, 5000)):
        ours = names["effects"].loc[(*case, method, years)]
        assert_allclose(ours, effects(*case, method, years), atol=1e-5)


def test_chart_t1_has_the_change_by_age(chapter):
    shown = curves(chapter.figures["Chart T1"])
    assert len(shown) == 8
    for name, (i, sector) in product(CONTINENTS, enumerate(SECTORS)):
        moved, closed = (shares(name, PERIODS[1], method, 30)[i] for method in (GROSS, CLOSED))
        ages, change = shown[f"{name}, {sector}", "gross flows"]
        assert_allclose([ages, change], [5 * np.arange(17), 100 * (moved - closed)], atol=1e-6)


def test_what_the_prose_says_of_the_distance(chapter):
    asia, africa = (chapter.namespace["distance"][name] for name in ("Asia", "Africa"))

    def due_to_the_children(years):
        return (asia[ALIKE, years] - asia[NET, years]) / (asia[GROSS, years] - asia[NET, years])

    assert 0.4 < due_to_the_children(30) < 0.6 and due_to_the_children(5000) > 0.85
    for one in (asia, africa):
        assert abs(one[TRICKLE, 100]) < 0.5 and one[TRICKLE, 5000] / one[GROSS, 5000] > 0.7
    varied = chapter.namespace["varied"]["distance"].xs(PERIODS[1], level=1).unstack()
    assert (varied < 0).all(axis=None)
    assert (varied["Children stay"] / varied["As above"] < 0.55).all()


@pytest.mark.parametrize("open_age", ["pooled", "rogers"])
def test_net_rates_miss_the_soviet_gap_both_ways_under_either_rule_for_the_oldest(open_age):
    ussr = example("ussr", open_age=open_age)
    strong, weak = (together.gaps_after(ussr.scale(migration=x), [30, 100]) for x in (1, 0.1))
    for method in ("net rates", "one net flow"):
        assert (strong[method] > 1.2 * strong["gross flows"]).all()
        assert weak[method][30] == pytest.approx(weak["gross flows"][30], abs=0.01)
    assert weak["net rates"][100] < weak["gross flows"][100] - 0.03
    end = ussr.project(30).loc[30].to_numpy()
    urban, rural = end.sum(axis=0) / end[3:13].sum(axis=0) - 1
    assert strong["gross flows"][30] == pytest.approx(rural - urban)


def test_only_their_fertility_sets_turkeys_migrants_apart(chapter):
    plain = together.compare_methods(example("turkey", migrant_fertility="destination"))
    two_regions = chapter.namespace["turkey"]["two regions"]
    assert two_regions == pytest.approx(plain["percent urban"]["gross flows"])


def test_everything_follows_the_migration_factor():
    assert_follows("together", set(), checked=False)
    assert "You have changed" in " ".join(run_chapter("together", migration_factor=0.5).said)
    assert "You have changed" not in " ".join(run_chapter("together").said)


def test_a_changed_model_changes_the_tables_and_fails_only_the_last_cell(chapter):
    run = run_chapter("together", edits=(("@ s[0] @ (f[x]", "@ (0.9 * s[0]) @ (f[x]"),))
    assert list(run.failures) == [-1] and "disagree" in str(run.failures[-1])
    same = {name for name, data in chapter.data.items() if data.equals(run.data[name])}
    assert same == {"Table T4"}


def test_other_settings_break_no_cell_and_reach_the_captions():
    run = run_chapter("together", migration_factor=0, period="1970-1984", horizon=50)
    said = " ".join(run.said)
    assert run.failures == {} and not re.search(r"\bnan\b|−0\.0+\b|30 years|of 1985", said)
