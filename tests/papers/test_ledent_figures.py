"""The small curves of Figures 1 to 6, against the differential equations."""

import base64
import re

import numpy as np
import pytest
from scipy.linalg import expm

from replication.figures.curves import with_drawing
from replication.papers.ledent.regimes import tables
from replication.papers.ledent.regimes.trajectories import cases, classify

each_case = pytest.mark.parametrize("case", cases(), ids=lambda case: case.id)


@each_case
def test_a_small_curve_goes_the_way_of_its_arrows(case):
    curve = tables.curve(classify(case, 20))
    drawing = base64.b64decode(re.search(r'base64,([^"]+)', with_drawing(curve, ""))[1]).decode()
    # The drawing's y runs downwards.
    climbs = -np.diff([float(y) for y in re.findall(r"\d,([\d.]+)", drawing)])
    arrows = "".join(dict.fromkeys("↗" if climb > 0 else "↘" for climb in climbs if climb))
    assert (arrows or "→") == "".join(re.findall("[↗↘→]", curve.pattern))


@each_case
def test_a_small_curve_is_its_examples_solution_with_a_dot_at_the_base_year(case, monkeypatch):
    model, asked = case.example, []
    row, at = classify(case, 20), type(model).at
    monkeypatch.setattr(type(model), "at", lambda self, t: asked.append(t) or at(self, t))
    monkeypatch.setattr(tables, "Curve", lambda values, text, dot: (values, dot))
    (values, dot), years = tables.curve(row), asked[-1]
    assert abs(years[dot]) <= (years[1] - years[0]) / 2 + 1e-9
    # The tiny entries keep SciPy from its inexact shortcut for triangular matrices.
    paths = expm(np.multiply.outer(years[1:], model.matrix + 1e-300)) @ [1, model.initial_ratio]
    rural, urban = paths.T / (1 + model.initial_ratio)
    inflow = model.rural_outmigration * rural / urban - model.urban_outmigration
    expected = {
        "rural": rural,
        "urban": urban,
        "ratio": urban / rural,
        "urban_share": urban / (rural + urban),
        "net_inmigration": inflow,
        "migration_to_increase": inflow / (model.urban_increase or np.nan),
    }
    np.testing.assert_allclose(values[1:], expected[case.quantity], rtol=1e-7)
