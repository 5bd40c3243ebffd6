"""Our own comparisons across the four papers. None of this is a replication."""

from replication.papers.together.continents import Continent, continent
from replication.papers.together.countries import rural_loss, systems
from replication.papers.together.effects import changes_after, compare_methods, gaps_after
from replication.papers.together.migrants import without_migrant_status
from replication.papers.together.released import (
    effect_over_time,
    headlines,
    implied_percent_urban,
    sampled_changes,
    sex_ratio_change,
    soviet_scenarios,
    stable_structures,
)

__all__ = [
    "Continent",
    "changes_after",
    "compare_methods",
    "continent",
    "effect_over_time",
    "gaps_after",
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
