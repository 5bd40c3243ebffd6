"""`Population.compare`: four ways of entering migration."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, ModelError, Notice, Population, example
from replication.analysis import projection
from replication.models.multiregional import MultiregionalRates
from replication.papers.what_happened import soviet_projections
from tests.support import couples, edited, open_rates, peopled, random_rates


def gentle(population):
    """So little migration that net numbers stay positive, and net rates have an answer."""
    return population.scale(migration=0.05)


KINDS = {
    "closed": lambda: peopled(random_rates(1)),
    "Rogers's open group": lambda: peopled(random_rates(2, open_age="rogers")),
    "abroad": lambda: peopled(open_rates(3)),
    "two sexes, abroad": lambda: couples(4),
    "census flows": lambda: peopled(random_rates(5, by_cohort=True)),
    "infants": lambda: peopled(random_rates(6, infant_timing=np.array([[3.0] * 3, [0.5] * 3]))),
    "twelve regions": lambda: peopled(random_rates(7, regions=12, zeros=0.5)),
}


def test_the_ussr_after_thirty_years():
    runs = example("ussr", open_age="rogers").compare(30)
    assert runs.index.names == ["method", "year", "age"]
    final = runs.xs(30, level="year").groupby(level="method", sort=False).sum()
    assert list(final.index) == ["gross", "net_rates", "net_numbers", "none"]
    total = final.sum(axis=1)
    np.testing.assert_allclose(total / 1000, [313.6, 350.6, 312.7, 328.7], atol=0.05)
    np.testing.assert_allclose(100 * final["urban"] / total, [73.4, 81.3, 79.1, 50.4], atol=0.05)


@pytest.mark.parametrize("kind", KINDS)
def test_each_method_is_the_projection_that_it_names(kind):
    population = gentle(KINDS[kind]())
    runs, closed = population.compare(15), population.scale(migration=0)
    pd.testing.assert_frame_equal(runs.loc["gross"], population.project(15))
    pd.testing.assert_frame_equal(runs.loc["net_rates"], population.uniregional().project(15))
    pd.testing.assert_frame_equal(runs.loc["none"], closed.project(15))

    # Every step is one without migration, plus what migration added in the first step.
    added = population.project(5).loc[5] - closed.project(5).loc[5]
    for year in (0, 5, 10):
        people = runs.loc["net_numbers"].loc[year].to_numpy()
        if population.sexes:
            people = np.stack(np.split(people, 2), axis=1)
        expected = replace(closed, counts=people).project(5).loc[5] + added
        pd.testing.assert_frame_equal(runs.loc["net_numbers"].loc[year + 5], expected)


def test_with_one_region_the_methods_agree():
    runs = couples(regions=1).compare(20)
    for method in ("net_rates", "net_numbers", "none"):
        pd.testing.assert_frame_equal(runs.loc[method], runs.loc["gross"])


def test_year_zero_is_the_input():
    population = gentle(couples())
    runs = population.compare(0)
    for method in ("gross", "net_rates", "net_numbers", "none"):
        pd.testing.assert_frame_equal(runs.loc[method].loc[0], population.table())


def draining():
    """Many young people of the hills move to the port, and only few children follow them."""
    migration = np.zeros((4, 2, 2))
    migration[1, 0, 1] = 0.05
    death = np.array([[0.0, 0], [0, 0], [0, 0], [0.2, 0.2]])
    counts = np.array([[900.0, 10], [900, 1000], [900, 500], [900, 500]])
    return Population(("port", "hills"), counts, MultiregionalRates(0 * death, death, migration, 5))


def test_negative_people_are_kept_and_named():
    draining().compare(5)
    with pytest.warns(Notice, match=r"negative people in 'hills' \(year 10, age 5\)\. They"):
        runs = draining().compare(15)
    # Of the 1,000 aged 5 to 9, one in eight leaves in the first step. Only 10 come after them.
    lost = 1000 - runs.loc[("gross", 5, 10), "hills"]
    assert lost == pytest.approx(1000 / 8)
    assert runs.loc[("net_numbers", 10, 10), "hills"] == pytest.approx(10 / 1.125 - lost)


def test_a_notice_names_the_sex_and_counts_the_other_regions():
    population = couples(regions=12, make=random_rates, transitions="exponential")
    sparse = population.scale(fertility=0, migration=0.05)
    with pytest.warns(Notice, match=r"\(year 10, age \d+, (wo)?men\), and \d more of the regions"):
        sparse.compare(20)


def test_net_rates_that_keep_the_oldest_alive_are_left_out():
    population = gentle(peopled(random_rates(1)))
    retiring = replace(population, rates=edited(population.rates, "migration", (-1, 2, 0), 0.3))
    retiring = edited(retiring, "counts", (-1, 2), 0.01)
    with pytest.warns(Notice, match="net_rates is left out, since the open age group of 'c'"):
        runs = retiring.compare(5)
    assert list(runs.index.unique("method")) == ["gross", "net_numbers", "none"]
    with pytest.warns(Notice), pytest.raises(ModelError, match="no uniregional projection"):
        soviet_projections(retiring, 5)


def test_net_rates_that_the_linear_formula_cannot_take_are_left_out():
    tiny = edited(gentle(peopled(random_rates(1))), "counts", (3, 1), 1e-3)
    with pytest.warns(Notice, match="net_rates is left out, since in 'b' "):
        assert "net_rates" not in tiny.compare(5).index


@pytest.mark.parametrize("kind", ["closed", "infants"])
def test_an_empty_age_group_has_a_net_rate_of_zero(kind):
    population = edited(gentle(KINDS[kind]()), "counts", (slice(2), 1), 0)
    with pytest.warns(Notice, match=r"empty today: 'b' \(age 0\)"):
        runs = population.compare(5)
    assert np.isfinite(runs).all(axis=None)
    # Newborns reach the first age group as they would without migration, if their mothers stay.
    still = replace(population, rates=edited(population.rates, "migration", slice(2, None), 0))
    with pytest.warns(Notice, match="empty today"):
        runs = still.compare(5)
    assert runs.loc[("net_rates", 5), "b"].tolist() == pytest.approx(
        runs.loc[("none", 5), "b"].tolist()
    )


@pytest.mark.filterwarnings("ignore::replication.Notice")
@pytest.mark.parametrize("name", ["germany", "rural_asia"])
def test_the_other_forms_are_refused(name):
    with pytest.raises(ModelError, match=r"comparison .* Use the rates or the counts form"):
        example(name).compare(30)


def test_bad_requests_are_refused(monkeypatch):
    ussr = example("ussr")
    with pytest.raises(ModelError, match="cannot come from uniregional rates"):
        ussr.uniregional().compare(30)
    with pytest.raises(InputError, match="multiple of the 5-year step"):
        ussr.compare(7)
    monkeypatch.setattr(projection, "MAX_CELLS", 500)
    with pytest.raises(InputError, match="comparison would pass 500 values"):
        ussr.compare(30)


def test_the_soviet_projections_take_two_sexes():
    population = gentle(couples())
    runs = soviet_projections(population, 10)
    pd.testing.assert_frame_equal(runs["biregional"], population.project(10))
    pd.testing.assert_frame_equal(runs["net numbers"].loc[5], runs["biregional"].loc[5])
