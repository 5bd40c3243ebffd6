"""Every method of a population, on inputs so lopsided that a swapped or transposed result fails."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import ModelError, Population, example
from replication.models.multiregional import MultiregionalRates
from replication.models.net import NetRates
from tests.support import peopled, random_rates

# Children leave "a" for "b", and nobody comes back. With a step of 2 years, P is
# (I + M)⁻¹(I − M) = [[0.6, 0], [0.4, 1]] for the children, and the identity for the parents.
DEATH = np.array([[0, 0], [0, 0], [0.5, 0.25]])
MIGRATION = np.array([[[0, 0], [0.25, 0]], np.zeros((2, 2)), np.zeros((2, 2))])
FERTILITY = np.array([[0, 0], [1, 0.25], [0, 0]])
ONE_WAY = Population(
    ("a", "b"),
    np.array([[80.0, 10], [40, 20], [5, 30]]),
    MultiregionalRates(FERTILITY, DEATH, MIGRATION, 2),
)
# One region, whose matrix has the first row (0.75, 1.5, 0) and survival of 1/2 below it.
SINGLE = Population(
    ("a",),
    np.array([[6.0], [1], [1]]),
    NetRates(np.array([[0.0], [1.2], [0]]), np.array([[0.5], [0.5], [0]]), np.zeros((3, 1)), 5),
)


def test_the_life_table():
    table = ONE_WAY.life_table()
    assert table.index.names == ["age", "born_in", "living_in"]
    assert ONE_WAY.life_expectancy().stack().index.names == ["born_in", "living_in"]
    assert table.loc[(2, "a", "b")].tolist() == pytest.approx([0.4, 0.8])
    assert table.loc[(2, "b", "a")].tolist() == [0, 0]
    assert table.loc[(0, "a", "b")].tolist() == pytest.approx([0, 0.4])
    years = [[1.6 + 1.2 + 1.2, 0.4 + 0.8 + 1.6], [0, 2 + 2 + 4]]
    np.testing.assert_allclose(ONE_WAY.life_expectancy().loc[["a", "b"], ["a", "b"]], years)


def test_the_full_life_table():
    table = ONE_WAY.full_life_table()
    assert table.loc["a", "ex"].tolist() == pytest.approx([6.8, 4.8, 2.8])
    assert table.loc[("b", 4)].to_dict() == pytest.approx(
        {"mx": 0.25, "qx": 1, "ax": 4, "lx": 1e5, "dx": 1e5, "Lx": 4e5, "Tx": 4e5, "ex": 4}
    )


def test_years_by_status():
    assert ONE_WAY.years_by_status().loc["a"].to_dict() == pytest.approx(
        {"stayers": 4, "returners": 0, "old_aliens": 2, "new_aliens": 0.8}
    )


def test_the_table_the_matrix_and_one_step():
    assert ONE_WAY.table().loc[2, "b"] == 20
    assert ONE_WAY.matrix().loc[("b", 2), ("a", 0)] == pytest.approx(0.25)
    assert ONE_WAY.matrix().loc[("a", 2), ("b", 0)] == 0
    # The parents of "a" go from 40 to 60 and have 100 children; those of "b" from 20 to 30, 12.5.
    later = ONE_WAY.project(2).loc[2]
    np.testing.assert_allclose(later.loc[[0, 2]], [[80, 20 + 12.5], [60, 30]])
    assert ONE_WAY.components_of_change(2).loc[0, "births"] == pytest.approx(112.5)


def test_born_in_has_birthplaces_in_its_rows():
    born_in = pd.DataFrame({"b": [0.75, 0.25], "a": [0.1, 0.9]}, index=["b", "a"])
    path = ONE_WAY.project_by_birthplace(2, born_in)
    np.testing.assert_allclose(path.xs((0, 0), level=("year", "age")), [[72, 2.5], [8, 7.5]])
    np.testing.assert_allclose(path.xs((2, 0), level=("year", "age")), [[80, 20], [0, 12.5]])


def test_net_reproduction():
    # A child of "a" is a parent there with 0.75, who has 2 births, or in "b", who has 0.5.
    matrix = ONE_WAY.net_reproduction_matrix()
    assert (matrix.index.name, matrix.columns.name) == ("child", "parent")
    np.testing.assert_allclose(matrix, [[1.5 * 0.8, 0], [1.5 * 0.2 + 0.125, 0.5]])
    assert ONE_WAY.net_reproduction_rate() == pytest.approx(1.2)


def test_reproductive_values_and_shares_are_the_matrix_s_eigenvectors():
    population = peopled(random_rates(0))
    matrix = population.matrix().to_numpy()
    right, left = (
        np.abs(vectors[:, roots.real.argmax()]).reshape(3, 8).T
        for roots, vectors in map(np.linalg.eig, (matrix, matrix.T))
    )
    np.testing.assert_allclose(
        population.reproductive_values(), left / np.average(left[0], weights=right[0]), atol=1e-12
    )
    np.testing.assert_allclose(population.stable().share, right.sum(axis=0) / right.sum())
    assert population.distance_from_stable("b") == pytest.approx(
        np.abs(np.subtract(*(x[:, 1] / x[:, 1].sum() for x in (right, population.counts)))).sum()
        / 2
    )


def test_the_measures_of_one_leslie_matrix():
    # λ² = 0.75·λ + 0.75, and R₀ = 0.75 + 0.75.
    first, second = (0.75 + np.array([1, -1]) * np.sqrt(0.75**2 + 3)) / 2
    stable = np.array([1, 0.5 / first, 0.25 / first**2])
    assert SINGLE.stable().growth_rate == pytest.approx(np.log(first) / 5)
    assert SINGLE.damping_ratio() == pytest.approx(first / -second)
    assert SINGLE.generation_times().to_dict() == pytest.approx(
        {
            "replacement": 5 * np.log(1.5) / np.log(first),
            "stable": 5 * (0.75 / first + 2 * 0.75 / first**2),
            "cohort": 7.5,
        }
    )
    assert SINGLE.reproductive_values()["a"].tolist() == pytest.approx([1, 1.5 / first, 0])
    assert SINGLE.distance_from_stable() == pytest.approx(
        np.abs(np.array([6, 1, 1]) / 8 - stable / stable.sum()).sum() / 2
    )
    # At replacement the seven future parents settle at 7/1.5 births, who live 1.75 steps.
    assert SINGLE.momentum() == pytest.approx(7 / 1.5 * 1.75 / 8)


def test_the_age_summary():
    counts = np.zeros((15, 2))
    counts[[0, 4, 14]] = [[30, 5], [60, 25], [10, 20]]
    summary = replace(example("ussr"), counts=counts).age_summary()
    assert summary.loc["urban"].to_dict() == pytest.approx(
        {
            "mean_age": 0.3 * 2.5 + 0.6 * 22.5 + 0.1 * 72.5,
            "median_age": 20 + 5 / 3,
            "child_dependency": 1 / 2,
            "old_age_dependency": 1 / 6,
            "total_dependency": 2 / 3,
        }
    )
    assert summary.loc["rural", "old_age_dependency"] == pytest.approx(0.8)


def test_the_stable_age_summary_is_that_of_the_stable_population():
    ussr = example("ussr")
    settled = replace(ussr, counts=ussr.stable().age_composition.to_numpy())
    pd.testing.assert_frame_equal(ussr.age_summary(stable=True), settled.age_summary())


def test_scale_only_aggregate_and_uniregional():
    assert ONE_WAY.scale(migration={"b": 3}).rates.migration[0, 1, 0] == 0.25
    assert ONE_WAY.scale(migration={"a": 3}).rates.migration[0, 1, 0] == 0.75
    assert ONE_WAY.only("b").life_expectancy().loc["b", "b"] == pytest.approx(8)
    assert ONE_WAY.only("a").life_expectancy().loc["a", "a"] == pytest.approx(6)
    assert ONE_WAY.aggregate().rates.fertility[1, 0] == pytest.approx(45 / 60)
    assert ONE_WAY.uniregional().rates.death[0].tolist() == [0.25, -2]


@pytest.mark.parametrize(
    "method",
    [
        "life_expectancy",
        "life_table",
        "full_life_table",
        "years_by_status",
        "project_by_birthplace",
        "components_of_change",
    ],
)
def test_uniregional_rates_give_nothing_that_needs_true_deaths(method):
    arguments = [5] if method in ("project_by_birthplace", "components_of_change") else []
    apart = example("ussr").uniregional()
    for population in (apart, apart.only("urban"), apart.scale(fertility=2), apart.aggregate()):
        with pytest.raises(ModelError, match="uniregional"):
            getattr(population, method)(*arguments)


@pytest.mark.parametrize("name", ["ussr", "turkey", "rural_asia"])
@pytest.mark.parametrize(
    "clone", [lambda p: p, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
@pytest.mark.filterwarnings("ignore:.*lets newborns survive")
def test_no_array_can_be_edited_in_place(name, clone):
    population = clone(example(name, birth_share=0.5).scale(fertility=2))
    rates = population.rates
    for array in (population.counts, rates.fertility, rates.migration, population.model.births):
        with pytest.raises(ValueError, match="read-only"):
            array[1] = 0


def test_editing_the_array_that_was_passed_in_changes_nothing():
    fertility = FERTILITY.copy()
    population = replace(ONE_WAY, rates=replace(ONE_WAY.rates, fertility=fertility))
    fertility *= 2
    assert population.net_reproduction_rate() == pytest.approx(1.2)
    table = population.table()
    table.iloc[0] = 0
    assert population.counts[0, 0] == 80
