"""The charts of the primer."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.figures import style
from replication.figures.lines import lines
from replication.figures.methods import LOOKS
from replication.models.blocks import Array

_REGIONS = ("city", "countryside")
_COLOURS = (style.URBAN, style.RURAL)
# The room between two blocks, in cells. The lower block's title stands in it.
_ACROSS, _DOWN = 0.25, 0.9


@style.styled()
def four_models(runs: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each place, from each model's people by step (rows) and place."""
    panels = {
        place: pd.DataFrame({model: run[place] for model, run in runs.items()})
        for place in ("City", "Countryside", "Nation")
    }
    # Some lines coincide, and a wider one shows from behind a narrower.
    widths = {"gross flows": 3.0, "one net flow": 3.0, "net rates": 2.2, "net numbers": 1.4}
    looks = {model: LOOKS[model] | {"linewidth": width} for model, width in widths.items()}
    figure = lines(panels, "Steps", "People", columns=3, height=3, level=0, looks=looks)
    for panel in figure.axes:
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        panel.yaxis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))
        )
    return figure


@style.styled()
def block_matrix(matrix: Array, people: Array, ages: Sequence[str]) -> Figure:
    """One step, as a matrix of four blocks times `people`. The city's ages come first."""
    size, later = len(ages), matrix @ people
    right = 2 * size + _ACROSS
    figure, (panel,) = style.canvas(1, 1, 3.4)
    for goal, region in enumerate(_REGIONS):
        rows, top = slice(goal * size, (goal + 1) * size), goal * (size + _DOWN)
        for origin, source in enumerate(_REGIONS):
            columns, left = slice(origin * size, (origin + 1) * size), origin * (size + _ACROSS)
            title = f"Stay in the {region}" if goal == origin else f"Move to the {region}"
            _block(panel, matrix[rows, columns], left, top, _COLOURS[origin], title, ".2f")
            if goal == 0:
                _bold(panel, left + size / 2, -1.6, f"From the {source}")
                for i, age in enumerate(ages):
                    panel.text(left + i + 0.5, -1, age, ha="center", va="center")
        for left, counts in ((right + 0.8, people), (right + 2.6, later)):
            _block(panel, counts[rows, None], left, top, _COLOURS[goal], region.title(), ",.0f")
        for i, age in enumerate(ages):
            panel.text(-0.1, top + i + 0.5, age, ha="right", va="center")
        _bold(panel, -1.2, top + size / 2, f"To the {region}", rotation=90)
    for x, sign, heading in ((right + 0.4, "×", "Now"), (right + 2.2, "=", "One step\nlater")):
        panel.text(x, size + _DOWN / 2, sign, ha="center", va="center", size=14)
        _bold(panel, x + 0.9, -1.3, heading)
    panel.set(xlim=(-1.35, right + 3.75), ylim=(2 * size + _DOWN + 0.1, -2))
    panel.set_axis_off()

    labels = pd.Index([f"{region}, {age}" for region in _REGIONS for age in ages], name="to")
    table = pd.DataFrame(matrix, labels, "from " + labels)
    style.attach(figure, table.assign(**{"now": people, "one step later": later}))
    return figure


def _bold(panel: Axes, x: float, y: float, text: str, rotation: float = 0) -> None:
    panel.text(x, y, text, ha="center", va="center", weight="bold", rotation=rotation)


def _block(
    panel: Axes, values: Array, left: float, top: float, colour: str, title: str, spec: str
) -> None:
    """A tinted box of numbers under its title."""
    height, width = values.shape
    panel.add_patch(Rectangle((left, top), width, height, fc=(colour, 0.15), ec=colour))
    panel.text(left + width / 2, top - 0.1, title, ha="center", va="bottom", style="italic")
    for (row, column), value in np.ndenumerate(values):
        text, ink = (f"{value:{spec}}", style.INK) if value else ("0", style.GREY)
        panel.text(left + column + 0.5, top + row + 0.5, text, ha="center", va="center", color=ink)
