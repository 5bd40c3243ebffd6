"""The primer, against sums done by hand and against the package."""

import numpy as np
import pandas as pd
import pytest

from replication import example
from tests.chapters.running import assert_follows, run_chapter

NAME = "primer"


@pytest.fixture(scope="module")
def found():
    return run_chapter(NAME).namespace


@pytest.mark.parametrize(
    ("model", "second"),
    [
        ("gross flows", [5080, 4920, 10000]),
        ("one net flow", [5140, 4860, 10000]),
        ("net rates", [5290, 4860, 10150]),
        ("net numbers", [5200, 4800, 10000]),
    ],
)
def test_two_steps_by_hand(model, second):
    shown = run_chapter(NAME).data["Table P1"].loc[model]
    assert shown["Step 1"].tolist() == pytest.approx([4600, 5400, 10000])
    assert shown["Step 2"].tolist() == pytest.approx(second)


def test_the_chart_shows_the_closed_forms():
    t = np.arange(13)
    city = [7000 - 3000 * 0.8**t, 10000 - 6000 * 0.9**t, 4000 * 1.15**t, 4000 + 600 * t]
    countryside = [3000 + 3000 * 0.8**t, 6000 * 0.9**t, 6000 * 0.9**t, 6000 - 600 * t]
    figure = run_chapter(NAME).figures["Chart P1"]
    names = [text.get_text() for text in figure.legends[0].texts]
    assert names == ["gross flows", "one net flow", "net rates", "net numbers"]
    expected = {"City": city, "Countryside": countryside, "Nation": np.add(city, countryside)}
    for panel in figure.axes:
        drawn = [line.get_ydata() for line in panel.lines[:4]]
        np.testing.assert_allclose(drawn, expected[panel.get_title("left")], atol=1e-8)


def test_the_step_with_age_by_hand(found):
    later = [400 + 760 + 720 + 120, 720 + 810, 1520 + 160, 100 + 40 + 1680 + 1080, 180 + 1890, 1520]
    assert found["G"] @ found["P"] == pytest.approx(later)


def test_the_matrix_is_drawn_under_the_right_labels():
    (panel,) = run_chapter(NAME).figures["Chart P2"].axes
    places = {text.get_text(): text.get_position() for text in panel.texts}
    # The young who move to the city, and those who move to the countryside.
    for entry, origin, goal in (("0.27", "countryside", "city"), ("0.18", "city", "countryside")):
        x, y = places[entry]
        assert x + 1 == pytest.approx(places[f"From the {origin}"][0])
        assert x + 1 == pytest.approx(places[f"Move to the {goal}"][0])
        assert y == pytest.approx(places[f"To the {goal}"][1])


def test_the_stable_population_is_the_packages(found):
    stable = found["package"].stable()
    assert found["growth_factor"] == pytest.approx(stable.growth_factor)
    assert found["share_urban"] == pytest.approx(stable.share["city"])


@pytest.mark.filterwarnings("ignore::replication.Notice")
def test_with_births_and_deaths_net_rates_can_give_too_few():
    runs = example("ussr").scale(migration=0.25).compare(30).xs(30, level="year")
    assert runs.loc["net_rates"].sum().sum() < runs.loc["gross"].sum().sum()


def test_the_exercises_give_their_answers(found):
    edits = (
        (
            "urban = P_u + m * P_r\n    rural = P_r",
            "urban = 1.2 * P_u + m * P_r\n    rural = 1.2 * P_r",
        ),
        ("[1000, 2000, 1000]", "[0, 0, 0]"),
    )
    run = run_chapter(NAME, edits=edits, o_u=0.15, o_r=0.2)
    assert list(run.failures) == [-1] and "- one net flow" in str(run.failures[-1])
    runs = run.namespace["runs"]
    assert runs["gross flows"]["City"].iloc[-1] == pytest.approx(10000 * 4 / 7, abs=20)
    pd.testing.assert_frame_equal(runs["net rates"], found["runs"]["net rates"])
    pd.testing.assert_frame_equal(runs["one net flow"], found["growing"])
    assert found["end"]["Countryside"] == pytest.approx(6000 * 1.1**12)
    assert run.namespace["share_urban"] == pytest.approx(found["share_urban"])


def test_the_results_follow_the_parameters():
    assert_follows(NAME, unchanged=(), checked=False)


@pytest.mark.parametrize("change", [{"migration_factor": 0}, {"o_u": 0.3, "steps": 30}])
def test_it_runs_without_a_net_flow_to_the_city(change):
    run = run_chapter(NAME, **change)
    assert not run.failures and "nan" not in " ".join(run.said).split()
