"""The picture with which the front page and the README open."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.figures import style
from replication.figures.lines import lines
from replication.figures.methods import LOOKS
from replication.papers import what_happened

# A first page cannot assume the models' names.
_LABELS = {
    "Keyfitz": "one net flow to the cities",
    "Rogers": "a gross flow each way",
    "observed": "what happened (UN)",
}


def figure() -> Figure:
    """Ledent's two projections of the share urban, against the UN's estimates."""
    observed, models = what_happened.observed_percent_urban(), what_happened.ledent_models()
    years, panels = np.arange(1970, 2021), {}
    for country, title in (("USSR", "The USSR and its successor states"), ("India", "India")):
        paths = {
            name: 100 * models[country, name].at(years - years[0])["urban_share"]
            for name in ("Keyfitz", "Rogers")
        }
        table = pd.DataFrame(paths, years).assign(observed=observed[country])
        panels[title] = table.rename(columns=_LABELS)
    looks = {label: LOOKS[name] for name, label in _LABELS.items()}
    drawn = lines(panels, "Year", "Percent urban", looks=looks)
    style.stamp(drawn, "Our own analysis: Ledent's models at constant rates, from 1970")
    return drawn
