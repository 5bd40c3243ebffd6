"""Life-cycle graphs, drawn from a projection matrix."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Arc, FancyArrowPatch

from replication.figures import style


@style.styled()
def life_cycle(matrix: pd.DataFrame, keep: Callable[[str, str], bool]) -> Figure:
    """A node per state and age, and an arrow per positive entry between states that `keep` picks.

    Arrows into the first age group are births. Each has the colour of the region that it leaves.
    The nodes carry the matrix's labels for the ages.
    """
    states, ages = (list(matrix.index.unique(level)) for level in range(2))
    edges = [
        (matrix.columns[origin], matrix.index[goal])
        for goal, origin in np.argwhere(matrix.to_numpy() > 0)
        if keep(matrix.columns[origin][0], matrix.index[goal][0])
    ]
    used = {node[0] for edge in edges for node in edge}
    # Migrants go in the middle rows, which keeps the arrows between the regions short.
    rows = [state for state in (*states[:2], *states[:1:-1]) if state in used] or states
    colour = dict(zip(rows, style.colours(rows), strict=True))
    figure, (panel,) = style.canvas(1, 1, 1.05 * len(rows) + 0.3)
    place = {(s, a): (2.0 * i, -float(j)) for j, s in enumerate(rows) for i, a in enumerate(ages)}
    for (state, age), (x, y) in place.items():
        face = "white" if "migrant" in state else colour[state]
        panel.plot(x, y, "o", ms=30, mfc=face, mec=colour[state], mew=2, zorder=3)
        ink = "white" if face == style.URBAN else style.INK
        panel.text(x, y, str(age), ha="center", va="center", color=ink, size=7.5)
    for origin, goal in edges:
        (x, y), birth = place[origin], goal[1] == ages[0]
        dashes, shade = "--" if birth else "-", colour[origin[0]]
        if origin == goal:
            panel.add_patch(Arc((x - 0.24, y), 0.34, 0.34, ls=dashes, ec=shade, lw=1.1))
            panel.plot(x - 0.19, y - 0.16, ">", color=shade, ms=4)
            continue
        bend = 0.0
        if birth and place[goal][1] == y:
            bend = 0.22 if y == 0 else -0.22
        elif place[goal][0] == x:
            bend = 0.3
        elif (goal, origin) in edges:
            # Two opposite arrows bend to opposite sides, so that neither covers the other.
            bend = 0.12
        elif ((x + place[goal][0]) / 2, (y + place[goal][1]) / 2) in place.values():
            # A straight arrow would run through the node halfway.
            bend = 0.17
        arrow = FancyArrowPatch(
            place[origin],
            place[goal],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=11,
            shrinkA=16,
            shrinkB=16,
            color=shade,
            linestyle=dashes,
            linewidth=1.1,
        )
        panel.add_patch(arrow)
    panel.set(xlim=(-0.6, 2 * len(ages) - 1.6), ylim=(0.35 - len(rows), 0.65), xticks=[])
    panel.set_yticks([-j for j in range(len(rows))], rows, fontsize=9)
    panel.tick_params(length=0)
    panel.spines[:].set_visible(False)
    kinds = {"survives one step": "-", "has a daughter": "--"}
    style.legend(
        figure, {k: Line2D([], [], color=style.INK, ls=ls, lw=1.1) for k, ls in kinds.items()}
    )
    arrows = [(*origin, *goal, matrix.loc[goal, origin]) for origin, goal in edges]
    ends = ["from segment", "from age", "to segment", "to age"]
    style.attach(figure, pd.DataFrame(arrows, columns=[*ends, "matrix entry"]).set_index(ends))
    return figure
