"""Figures of the ledger itself."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.claims import printed
from replication.claims.claim import VERDICTS
from replication.claims.ledger import Ledger
from replication.figures import style
from replication.figures.bars import stacked_bars


def scoreboard(ledgers: Mapping[str, Ledger]) -> Figure:
    """Each paper's claims by verdict."""
    tallies = {
        name: [claims.tally().get(v, 0) for v in VERDICTS] for name, claims in ledgers.items()
    }
    counts = pd.DataFrame.from_dict(tallies, orient="index", columns=list(VERDICTS))
    shares = 100 * counts.div(counts.sum(axis=1), axis=0)
    x = "Share of the paper's claims (%), with their number in each bar"
    return stacked_bars(shares, x, list(style.VERDICT_COLOURS.values()), labels=counts)


@style.styled()
def gaps(panels: Mapping[str, Ledger], y: str, *, basis: str = "") -> Figure:
    """Computed less published by age, inside the band that rounding allows.

    Each claim's id ends in the first age of its group.
    """
    figure, axes = style.canvas(len(panels), 3, 2.0, basis, share=True)
    for panel, (title, claims) in zip(axes, panels.items(), strict=True):
        ages = np.array([float(claim.id.rsplit(".", 1)[1]) for claim in claims])
        published, computed, allowed = np.array(
            [
                (float(c.published), c.computed, (c.bound or 0) + printed.half_unit(c.published))
                for c in claims
            ]
        ).T
        band = panel.fill_between(
            ages,
            -100 * allowed / published,
            100 * allowed / published,
            color=style.VERDICT_COLOURS["rounding"],
            lw=0,
        )
        (dots,) = panel.plot(ages, 100 * (computed / published - 1), "o", ms=3, color=style.INK)
        panel.axhline(0, color="white", linewidth=0.8, zorder=1)
        panel.set_title(title)
        panel.tick_params(labelbottom=True)
    style.label_edges(axes, 3, "Age (years)", y)
    style.legend(figure, {"what rounding allows": band, "computed less published": dots})
    return figure
