"""Our own comparisons across the four papers. None of this is a replication."""

from replication.papers.together.continents import Continent, continent, implied_percent_urban
from replication.papers.together.countries import rural_loss, soviet_scenarios, systems
from replication.papers.together.effects import (
    compare_methods,
    effect_over_time,
    sampled_changes,
    sex_ratio_change,
    stable_structures,
)
from replication.papers.together.migrants import without_migrant_status
from replication.papers.together.summary import headlines

__all__ = [
    "Continent",
    "compare_methods",
    "continent",
    "effect_over_time",
    "headlines",
    "implied_percent_urban",
    "rural_loss",
    "sampled_changes",
    "sex_ratio_change",
    "soviet_scenarios",
    "stable_structures",
    "systems",
    "without_migrant_status",
]
