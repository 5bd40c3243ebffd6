import math
from itertools import pairwise

import numpy as np
import pytest

from replication.models.variation import variation
from replication.papers.ledent.exhibits import cases

each_case = pytest.mark.parametrize("case", cases(), ids=lambda case: case.id)


@each_case
def test_each_arrow_is_the_direction_of_the_curve(case):
    course = variation(case.model, case.quantity)
    for (first, last), direction in zip(pairwise(course.knots), course.directions, strict=True):
        times = np.linspace(max(first.time, -250), min(last.time, 250), 60)[1:-1]
        values = case.model.at(times)[case.quantity]
        steps = np.diff(values) / np.abs(values).max()
        assert set(np.sign(steps.round(13))) == {direction}


@each_case
def test_each_limit_is_where_the_curve_goes(case):
    for i, knot in enumerate(variation(case.model, case.quantity).knots):
        time = np.clip(knot.time, -1e10, 1e10) + (1e-9 if i == 0 else 0)
        value = float(case.model.at(time)[case.quantity])
        if math.isinf(knot.value):
            assert value * np.sign(knot.value) > 1e6
        else:
            assert value == pytest.approx(knot.value, abs=1e-6)


@each_case
def test_each_case_lies_in_the_regime_that_it_is_filed_under(case):
    model, name = case.model, case.regime.replace(":", " ").split()[0]
    assert model.regime == {"I": "ruralizing", "II": "balanced"}.get(name, "urbanizing")
    if name in ("IIIa", "IIIb"):
        assert math.isinf(model.stable_ratio) == (name == "IIIb")
    rates = {
        "u": model.urban_increase,
        "r": model.rural_increase,
        "0": 0,
        "o_u": model.urban_outmigration,
    }
    rates["m"] = rates["o_r"] = model.rural_outmigration
    for condition in filter(None, case.condition.split(", ")):
        left, sign, right = condition.split()
        assert "=><"[int(np.sign(rates[left] - rates[right]))] == sign
