import numpy as np
import pandas as pd
from matplotlib.patches import Arc, FancyArrowPatch

from replication import example
from replication.figures import style
from replication.figures.contours import contours
from replication.figures.life_cycle import life_cycle
from replication.figures.pyramids import pyramids
from replication.models.sweep import sweep


def test_the_life_cycle_has_an_arrow_for_each_positive_entry():
    matrix = example("hypothetical").matrix()
    (panel,) = life_cycle(matrix, lambda origin, goal: True).axes
    assert (
        sum(isinstance(patch, Arc | FancyArrowPatch) for patch in panel.patches)
        == (matrix > 0).sum().sum()
    )


def test_contours_mark_the_observed_point_with_the_first_region_upwards():
    figure = contours(
        sweep(example("turkey").rates, "fertility", 9), ("a", "b"), "f", (0.6, 1.7), 5
    )
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[1.7, 0.6]]
    assert figure.axes[0].get_ylabel() == "f, a"
    assert "zero growth" in [text.get_text() for text in figure.legends[0].texts]


def test_a_pyramid_puts_its_first_region_on_the_left():
    table = pd.DataFrame({"_city": [1, 2], "rural": [3, 4]}, [0, 5])
    figure = pyramids({"": table}, "x")
    np.testing.assert_array_equal(
        [p.get_data().values for p in figure.axes[0].patches], [[-1, -2], [3, 4]]
    )
    assert [text.get_text() for text in figure.legends[0].texts] == ["_city", "rural"]


def test_colours_follow_meaning_and_not_order():
    assert style.colours(["Village", "urban female"]) == [style.RURAL, style.URBAN]
