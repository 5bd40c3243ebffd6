"""What the commands write for two sexes and for migration abroad."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from replication.cli import reading
from tests.support import couples, open_rates, peopled

BOTH = couples(regions=2)
ONE = peopled(open_rates(0))


@pytest.fixture
def on(run, monkeypatch):
    def call(population, command, form):
        for name in ("population", "mortality"):
            monkeypatch.setattr(reading, name, lambda *_: population)
        monkeypatch.setattr(reading, "with_changes", lambda *_: (population, {}))
        code, out, err = run(*command.split(), "table.csv", "--format", form)
        assert code == 0, err
        return {"csv": lambda t: pd.read_csv(io.StringIO(t)), "json": json.loads, "text": str}[
            form
        ](out)

    return call


@pytest.mark.parametrize(
    ("command", "fields", "expected"),
    [
        ("project --years 10", "year region sex age population", lambda p: p.project(10).stack()),
        ("lifetable", "sex born_in living_in years", lambda p: p.life_expectancy().stack()),
        (
            "lifetable --full",
            "sex born_in age mx qx ax lx dx Lx Tx ex",
            lambda p: p.full_life_table()["ex"],
        ),
        (
            "project --years 10 --components",
            "year sex start births deaths immigrants emigrants end",
            lambda p: p.components_of_change(10)["end"],
        ),
        (
            "stable",
            "region sex age age_composition share lambda stationary",
            lambda p: p.stationary().stack(),
        ),
    ],
)
@pytest.mark.parametrize("population", [BOTH, ONE])
def test_only_two_sexes_have_the_field_sex(on, population, command, fields, expected):
    found, values = on(population, command, "csv"), expected(population)
    assert list(found) == [name for name in fields.split() if name != "sex" or population.sexes]
    np.testing.assert_allclose(
        found.set_index(values.index.names).iloc[:, -1][values.index], values
    )
    if command != "stable":
        pd.testing.assert_frame_equal(pd.DataFrame(on(population, command, "json")), found)
    assert ("female" in on(population, command, "text")) == bool(population.sexes)


def test_stable_as_json(on):
    found, people = on(BOTH, "stable", "json"), BOTH.stationary()
    region, shares = found["regions"]["b"], BOTH.scale(immigrants=0).stable().age_composition["b"]
    assert region["sex"]["male"]["age_composition"] == pytest.approx(shares["male"].tolist())
    assert region["sex"]["female"]["share"] == pytest.approx(shares["female"].sum())
    assert len(region["age_composition"]) == len(found["ages"])
    assert sum(region["age_composition"]) == pytest.approx(1)
    assert found["stationary"]["total"] == pytest.approx(people.sum().sum())
    men = found["stationary"]["regions"]["b"]["sex"]["male"]
    assert men == pytest.approx(people.loc["male", "b"].tolist())


def test_a_growing_population_has_no_stationary_one(on):
    growing = ONE.scale(fertility=9)
    assert on(growing, "stable", "json")["stationary"] is None
    assert on(growing, "stable", "csv")["stationary"].isna().all()
    assert "stationary" not in on(growing.scale(immigrants=0), "stable", "json")


def test_immigrants_without_births_have_a_stationary_population_and_no_lambda(on):
    barren = BOTH.scale(fertility=0)
    found = on(barren, "stable", "json")
    assert found["lambda"] is None
    assert found["stationary"]["total"] == pytest.approx(barren.stationary().sum().sum())
    assert "lambda" not in on(barren, "stable", "text")
