from dataclasses import replace

import numpy as np
import pytest

from replication import InputError, comparison_chart
from tests.support import couples, peopled, random_rates


def titles(figure):
    return [panel.get_title("left") for panel in figure.axes]


@pytest.fixture(scope="module")
def runs():
    return couples().scale(migration=0.05).compare(10)


def test_each_curve_is_a_methods_total_of_all_ages_and_both_sexes(runs):
    figure = comparison_chart(runs, ["c"])
    assert titles(figure) == ["c", "All regions together"]
    names = [text.get_text() for text in figure.legends[0].texts]
    assert names == ["gross flows", "net rates", "net numbers", "no migration"]
    for i, method in enumerate(["gross", "net_rates", "net_numbers", "none"]):
        last = runs.loc[method].loc[10].sum()
        ends = [panel.lines[i].get_xydata()[-1] for panel in figure.axes]
        np.testing.assert_allclose(ends, [[10, last["c"]], [10, last.sum()]])


def test_of_many_regions_the_six_largest_are_shown():
    population = peopled(random_rates(1, regions=8)).scale(migration=0)
    sizes = np.ones_like(population.counts) * [5, 1, 6, 7, 2, 8, 9, 4]
    figure = comparison_chart(replace(population, counts=sizes).compare(5))
    assert titles(figure)[:-1] == [population.regions[i] for i in (0, 2, 3, 5, 6, 7)]


def test_runaway_net_rates_do_not_flatten_the_other_curves(runs):
    runaway = runs.copy()
    runaway.loc["net_rates"] = 1000 * runs.loc["net_rates"].to_numpy()
    panel = comparison_chart(runaway).axes[0]
    assert panel.get_ylim()[1] < 3 * panel.lines[0].get_ydata().max()


def test_other_tables_and_unknown_regions_are_refused(runs):
    with pytest.raises(InputError, match="needs the table that"):
        comparison_chart(runs.loc["gross"])
    with pytest.raises(InputError, match="no region 'North'"):
        comparison_chart(runs, "North")
