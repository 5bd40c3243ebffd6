import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from replication.figures.regimes import regime_map

PLACES = pd.DataFrame({"near": [57, 0.1, 76], "far": [23, 9, 19], "low": [5, -6, 3]}).T


@pytest.fixture(scope="module")
def figure():
    figure = regime_map(PLACES)
    FigureCanvasAgg(figure).draw()
    return figure


def colour_at(panel, x, y):
    pixels = np.asarray(panel.figure.canvas.buffer_rgba())
    across, up = panel.transData.transform((x, y))
    return pixels[len(pixels) - round(up), round(across), :3] / 255


def keyfitz(lead, percent):
    """The slope of S in units of m, by equation L3."""
    return 1 - (lead - 1) * percent / (100 - percent)


@pytest.mark.parametrize(
    ("panel", "x", "y"), [(0, -3, 90), (0, 2, 10), (0, 3, 70), (1, 60, 10), (1, 30, 80)]
)
def test_each_regime_has_the_colour_of_its_legend_entry_and_of_the_region_that_gains(
    figure, panel, x, y
):
    rising = (keyfitz(x, y) if panel == 0 else x - y) > 0
    words = "wholly urban" if x < 1 else "more urban" if rising else "less urban"
    (legend,) = figure.legends
    (entry,) = (
        patch
        for patch, text in zip(legend.legend_handles, legend.texts, strict=True)
        if words in text.get_text()
    )
    red, _, blue = drawn = colour_at(figure.axes[panel], x, y)
    np.testing.assert_allclose(drawn, entry.get_facecolor()[:3], atol=0.01)
    assert (blue > red) == rising


def test_the_black_line_is_where_the_ratio_rests(figure):
    net, gross = (panel.lines[0].get_xydata() for panel in figure.axes)
    np.testing.assert_allclose(keyfitz(*net[1:].T), 0, atol=1e-9)
    np.testing.assert_array_equal(*gross.T)


def names(panel):
    """The arrows are annotations too, without a text."""
    return [text for text in panel.texts if text.get_text()]


def test_every_country_is_inside_both_panels(figure):
    for column, panel in enumerate(figure.axes, 1):
        marked = {text.get_text(): text.xy for text in names(panel)}
        assert marked == {name: (row[column], row[0]) for name, row in PLACES.iterrows()}
        left, right = panel.get_xlim()
        assert PLACES[column].between(left, right).all()


def test_the_names_of_neighbours_do_not_overlap():
    figure = regime_map(pd.DataFrame({"Brazil": [56, 0.25, 81], "USSR": [57, 0.05, 76]}).T)
    FigureCanvasAgg(figure).draw()
    for panel in figure.axes:
        first, second = (text.get_window_extent() for text in names(panel))
        assert not first.overlaps(second)


def test_a_country_without_a_place_is_named():
    net, gross = regime_map(pd.DataFrame({"Sealed": [40, np.nan, 0]}).T).axes
    assert "Sealed" in net.get_xlabel() and "Sealed" not in gross.get_xlabel()
