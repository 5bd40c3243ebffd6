import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings

from replication import RogersModel
from replication.models.two_region import QUANTITIES
from replication.models.variation import variation
from replication.papers.ledent.regimes.trajectories import cases
from tests.models.test_two_region import models


@settings(max_examples=100)
@given(models)
@example(RogersModel(0.01, 0.02, 0.02, 0.01, 0))
def test_each_arrow_is_the_direction_of_the_curve(model):
    for quantity in QUANTITIES if model.urban_increase else QUANTITIES[:-1]:
        course = variation(model, quantity)
        for (first, last), direction in zip(pairwise(course.knots), course.directions, strict=True):
            begin, end = max(first.time, -100), min(last.time, 100)
            if end - begin > 1:
                values = model.at(np.linspace(begin, end, 30)[1:-1])[quantity]
                steps = np.diff(values) / (np.abs(values).max() + 0.01)
                assert set(np.sign(steps.round(12))) - {0} == {direction} - {0}


@pytest.mark.parametrize("case", cases(), ids=lambda case: case.id)
def test_each_limit_is_where_the_curve_goes(case):
    for i, knot in enumerate(variation(case.example, case.quantity).knots):
        time = np.clip(knot.time, -1e10, 1e10) + (1e-9 if i == 0 else 0)
        value = float(case.example.at(time)[case.quantity])
        if math.isinf(knot.value):
            assert value * np.sign(knot.value) > 1e6
        else:
            assert value == pytest.approx(knot.value, abs=1e-6)
