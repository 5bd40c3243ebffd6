"""The explorer's numbers: every position of its sliders, solved when the book is built."""

import json
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from sphinx.application import Sphinx

from replication.analysis.population import Population
from replication.models import structure
from replication.models.dominant import dominant
from replication.models.multiregional import MultiregionalRates
from replication.models.rates import by_region, scaled
from replication.papers.together import systems

# The year in which each population was counted.
_YEARS = {"USSR": 1970, "Germany": 2005, "Turkey": 2000}
FACTORS = {
    "fertility": (0.5, 0.75, 1, 1.25, 1.5, 1.75, 2),
    # Stronger Soviet migration would make the linear formula negative.
    "migration": (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75),
}


def solved(population: Population) -> dict[str, Any]:
    """Results by urban fertility, rural fertility, urban and rural out-migration (fastest)."""
    fertility, migration = FACTORS.values()
    points = np.array(list(product(fertility, fertility, migration, migration)))
    rates = scaled(scaled(population.rates, "fertility", points[:, :2]), "migration", points[:, 2:])
    stable = dominant(rates.leslie())
    people = by_region(rates, stable.structure)
    today = population.counts / population.counts.sum()
    ages = [str(age) for age in population.ages]
    if isinstance(rates, MultiregionalRates):
        ages[-1] += "+"
    return {
        "ages": ages,
        "growth": np.round(100 * structure.growth_rate(stable.factor, rates.step), 4).tolist(),
        "urban": np.round(100 * people[..., 0].sum(axis=1), 3).tolist(),
        # In hundredths of a percent of everyone, by region and age.
        "pyramid": np.rint(1e4 * people.swapaxes(1, 2)).astype(int).tolist(),
        "today": np.rint(1e4 * today.T).astype(int).tolist(),
        "urbanToday": round(100 * float(today[:, 0].sum()), 3),
    }


def _write(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        countries = {
            name: solved(population) | {"year": _YEARS[name]}
            for name, population in systems().items()
        }
        data = json.dumps(
            {"factors": FACTORS, "countries": countries}, separators=(",", ":"), allow_nan=False
        )
        # A script, since a page opened from disk may not fetch a JSON file.
        Path(app.outdir, "_static", "explorer-data.js").write_text(f"const EXPLORER = {data};\n")


def setup(app: Sphinx) -> None:
    """Give the explorer's page its data."""
    app.connect("build-finished", _write)
