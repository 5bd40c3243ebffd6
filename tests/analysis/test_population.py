from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, ModelError, Population, example
from replication.models.rates import as_natives, by_region
from tests.support import random_rates


@pytest.fixture
def three():
    return Population(
        ("a", "b", "c"), np.random.default_rng(0).uniform(1, 9, (8, 3)), random_rates(0)
    )


@pytest.mark.parametrize("name", ["germany", "turkey", "ussr"])
def test_a_long_projection_reaches_the_stable_population(name):
    population = example(name)
    path, stable = population.project(3000), population.stable()
    last = path.loc[3000]
    assert last.sum().sum() / path.loc[2995].sum().sum() == pytest.approx(stable.growth_factor)
    np.testing.assert_allclose(last.sum() / last.sum().sum(), stable.share)
    np.testing.assert_allclose(last / last.sum(), stable.age_composition)


@pytest.mark.parametrize("name", ["turkey", "ussr"])
def test_momentum_is_where_a_projection_at_replacement_comes_to_rest(name):
    population = example(name)
    rest = (
        population.scale(fertility=1 / population.net_reproduction_rate()).project(3000).loc[3000]
    )
    assert population.momentum() == pytest.approx(rest.sum().sum() / population.counts.sum())
    region = population.regions[1]
    assert population.momentum(region) == pytest.approx(
        rest[region].sum() / population.table()[region].sum()
    )


def test_total_reproductive_value_grows_by_lambda_from_the_start():
    turkey = example("turkey")
    path = turkey.model.project(as_natives(turkey.rates, turkey.counts), 3)
    worth = (path * turkey.reproductive_values().to_numpy()).sum(axis=(1, 2))
    np.testing.assert_allclose(worth[1:] / worth[:-1], turkey.stable().growth_factor)
    assert by_region(turkey.rates, path[0]).sum() == turkey.counts.sum()


def test_a_stable_start_has_no_distance_and_needs_no_time(three):
    stable = three.stable()
    settled = replace(three, counts=(stable.age_composition * stable.share).to_numpy())
    assert settled.distance_from_stable() == pytest.approx(0, abs=1e-12)
    assert settled.time_to_stability() == 0


def test_time_to_stability_is_the_first_year_within_the_tolerance(three):
    years = round(three.time_to_stability(0.01))
    path = three.project(years)
    before, then = (
        replace(three, counts=path.loc[t].to_numpy()).distance_from_stable()
        for t in (years - 5, years)
    )
    assert 2 * then <= 0.01 < 2 * before


def test_rates_change_at_the_given_year(three):
    later = three.scale(fertility={"b": 0.5}, migration=0.2)
    path = three.project(20, changes={10: later})
    pd.testing.assert_frame_equal(path.loc[10], three.project(10).loc[10])
    np.testing.assert_allclose(
        path.loc[20], replace(later, counts=path.loc[10].to_numpy()).project(10).loc[10]
    )


def test_birthplaces_add_up_and_match_the_life_table_when_stationary(three):
    stationary = three.scale(fertility=1 / three.net_reproduction_rate())
    path = stationary.project_by_birthplace(500)
    np.testing.assert_allclose(path.groupby(["year", "age"]).sum(), stationary.project(500))
    lived = path.loc[500].groupby("born_in").sum()
    years = stationary.life_expectancy()
    np.testing.assert_allclose(
        lived.div(lived.sum(axis=1), axis=0), years.div(years.sum(axis=1), axis=0)
    )


def test_statuses_split_the_years_at_home_and_away(three):
    status, years = three.years_by_status(), three.life_expectancy()
    assert (status > 0).all().all()
    np.testing.assert_allclose(status["stayers"] + status["returners"], np.diag(years))
    np.testing.assert_allclose(status.sum(axis=1), years.sum(axis=1))


def test_aggregation_keeps_people_and_events(three):
    merged = three.aggregate({"a": "ab", "b": "ab"})
    assert merged.regions == ("ab", "c")
    assert (merged.counts * merged.rates.death).sum() == pytest.approx(
        (three.counts * three.rates.death).sum()
    )
    arriving = [(p.rates.migration[:, -1] * p.counts).sum() for p in (three, merged)]
    assert arriving[0] == pytest.approx(arriving[1])


@pytest.mark.parametrize("name", ["turkey", "ussr"])
def test_a_sweep_point_is_the_scaled_population(name):
    population = example(name)
    row = population.sweep("fertility", 4).query("x == 0.5 and y == 1.5").iloc[0]
    stable = population.scale(
        fertility=dict(zip(population.regions, (0.5, 1.5), strict=True))
    ).stable()
    assert [row["lambda"], row["share"]] == pytest.approx(
        [stable.growth_factor, stable.share.iloc[0]]
    )


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda p: p.project(7), InputError),
        (lambda p: p.project(-5), InputError),
        (lambda p: p.project(10, {2030: p}), InputError),
        (lambda p: p.scale([1, 2, 3]), InputError),
        (lambda p: p.only("nowhere"), InputError),
        (lambda p: p.scale(fertility=-1), InputError),
        (lambda p: p.scale(fertility=0).stable(), ModelError),
        (lambda p: p.scale(fertility=1e9).project(10_000), ModelError),
        (lambda p: p.sweep("fertility"), ModelError),
        (lambda p: p.project(10, {5: example("ussr")}), InputError),
        (lambda p: example("germany").life_expectancy(), ModelError),
    ],
)
def test_what_has_no_answer_is_refused(three, call, error):
    with pytest.raises(error):
        call(three)
