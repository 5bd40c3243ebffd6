import math

import numpy as np
import pytest

from replication.claims.claim import Claim
from replication.claims.results import Number, Sentence, Shape, Untestable, read_as
from replication.claims.rounding import with_bounds


def claim(published, result, verdict="exact", value=""):
    return Claim("p.x", "p", "Table 1", "x", published, "replicated", verdict, value, "", result)


@pytest.mark.parametrize(
    ("published", "result", "verdict"),
    [
        ("0.990", Number(0.99049), "exact"),
        ("0.990", Number(0.99051), "differs"),
        ("0.99", Number(0.99051), "exact"),
        ("0.990", Number(0.9908, 0.0004), "rounding"),
        ("0.990", Number(0.9910, 0.0004), "differs"),
        ("0.990", read_as(0.5, {"wrong": 0.7, "right": 0.99}), "explained"),
        ("0.990", read_as(0.5, {"wrong": 0.7}), "differs"),
        ("0.990", Number(math.nan, 1), "differs"),
        ("inf", Number(math.inf), "exact"),
        ("inf", Number(1e300), "differs"),
        ("holds", Sentence(True, 0, ""), "exact"),
        ("holds", Sentence(False, 0, ""), "differs"),
        ("holds", Sentence(False, 0, "", {"read so": Sentence(True, 0, "")}), "explained"),
        ("holds", Sentence(False, 0, "", {"read so": Sentence(False, 0, "")}), "differs"),
        ("0 ↗ c", Shape("0 ↗ +∞"), "differs"),
        ("… ↗ c", Shape("0 ↘ min ↗ c"), "exact"),
        ("… ↗ c", Shape("0 ↗ c ↘ 0"), "differs"),
        ("3", Untestable("the rates"), "untestable"),
    ],
)
def test_verdicts(published, result, verdict):
    assert claim(published, result).verdict == verdict


def test_a_claim_that_improves_has_moved_too():
    assert "now exact" in claim("1.0", Number(1), "differs", "2.00000e+00").moved


def test_a_mismatch_is_held_to_its_recorded_value():
    assert claim("1.0", Number(2), "differs", "2.00000e+00").moved is None
    assert "recorded with the value" in claim("1.0", Number(2.0001), "differs", "2.00000e+00").moved
    assert claim("1.0", Number(2), "differs", "").moved


def test_the_bound_sums_absolute_derivatives_and_skips_exact_inputs():
    def compute(inputs):
        a, b, c = inputs["x"]
        return {"y": a * b - 10 * c}

    found = with_bounds(compute, {"x": np.array([2.0, -3, 5])}, {"x": np.array([0.05, 0.005, 0])})
    assert (found["y"].value, found["y"].bound) == pytest.approx((-56, 3 * 0.05 + 2 * 0.005))
