from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import Notice, read_mortality, read_table
from replication.paths import DATA
from tests.chapters.running import assert_follows, cells_of, run_chapter
from tests.support import edited

NAME = "your_own_data"


def test_the_stored_commands_print_what_the_prose_points_to():
    outputs = (output for cell in cells_of(NAME, "code") for output in cell.outputs)
    text = " ".join("".join(output.get("text", "") for output in outputs).split())
    assert text.count("replicate: error") == 1 and "Not known: 'ERP'" in text
    assert "spread pro rata" in text and "give --census-flows" in text
    assert f"{run_chapter(NAME).namespace['totals'].loc[30].sum():,.0f}" in text


def test_the_pyramids_show_each_regions_men_on_the_left():
    run = run_chapter(NAME)
    panels = run.figures["Chart Y1"].axes
    assert [panel.get_title("left") for panel in panels] == ["Capital", "Coast", "Highlands"]
    for panel in panels:
        for filled, year in ((True, 30), (False, 0)):
            people = run.namespace["path"].loc[year][panel.get_title("left")]
            left, right = (p.get_data().values for p in panel.patches if p.get_fill() == filled)
            np.testing.assert_allclose(-left, 100 * people["male"] / people.sum())
            np.testing.assert_allclose(right, 100 * people["female"] / people.sum())


def test_what_the_prose_states_in_words():
    found = run_chapter(NAME).namespace
    people = pd.read_csv(DATA / "invented/people.csv", skiprows=1).set_index("State")
    assert found["totals"].loc[0].sum() == pytest.approx(people.loc["Total", "ERP"])
    assert 2 * people.loc["Capital", "Immigrants"].sum() > people.loc["Total", "Immigrants"]
    assert 0 < found["abroad"] < -found["natural"]
    assert found["stable"].growth_factor < 1
    assert (
        found["stable"].share["Capital"] < found["shares"]["stationary, with immigrants"]["Capital"]
    )
    assert found["more_children"] > 0 and found["more_immigrants"] > 0
    coast = found["runs"]["Coast"].xs(5, level="year").groupby("method").sum()
    assert coast["gross"] > coast["none"]


def test_net_rates_add_people_even_where_all_regions_live_and_die_alike():
    found = run_chapter(NAME).namespace
    inventia, nation = found["inventia"], found["nation"]
    rates = inventia.rates
    for field in ("fertility", "death", "emigration"):
        rates = edited(rates, field, ..., getattr(rates, field).mean(axis=-1, keepdims=True))
    alike = replace(inventia, rates=rates).compare(50).xs(50, level="year")
    surplus = alike.loc["net_rates"].sum().sum() - alike.loc["gross"].sum().sum()
    assert surplus > 0.5 * (nation["net_rates"] - nation["gross"]) > 0


def test_the_chart_is_saved():
    saved = run_chapter(NAME).namespace["folder"] / "comparison.svg"
    assert "net numbers" in saved.read_text(encoding="utf-8")


def test_each_recipe_gives_a_table_that_can_be_read():
    found = run_chapter(NAME).namespace
    assert read_mortality(found["joined"]).death[:, 0].tolist() == [6 / 6000, 125 / 4000]
    for name in ("long", "named"):
        with pytest.warns(Notice, match="survive to the open age group"):
            assert read_mortality(found[name]).death[1, :, 0].tolist() == [0.03, 0.035]
    people = pd.concat(found["joined"].assign(region=name) for name in ("Coast", "Capital"))
    moving = read_table(people.assign(births=0), flows=found["flows"]).rates.migration
    assert moving[:, 1, 0].tolist() == [120 / 6000, 3 / 4000]


def test_the_results_follow_the_parameters():
    assert_follows(NAME, unchanged={"Table Y3"}, checked=False)
