"""Projections against what was later observed. These are our own tests, and not replications."""

from replication.papers.what_happened.cases import excess_by_age, ledent_models, percent_urban
from replication.papers.what_happened.record import (
    country_errors,
    fitted_rates,
    observed_percent_urban,
    observed_soviet_ages,
    observed_soviet_sectors,
    stored,
)
from replication.papers.what_happened.regional import invented_censuses, read_censuses
from replication.papers.what_happened.scores import gain_of_gross_flows, lead_of, mean_scores
from replication.papers.what_happened.shares import hindcast
from replication.papers.what_happened.soviet import soviet_projections
from replication.papers.what_happened.summary import headlines

__all__ = [
    "country_errors",
    "excess_by_age",
    "fitted_rates",
    "gain_of_gross_flows",
    "headlines",
    "hindcast",
    "invented_censuses",
    "lead_of",
    "ledent_models",
    "mean_scores",
    "observed_percent_urban",
    "observed_soviet_ages",
    "observed_soviet_sectors",
    "percent_urban",
    "read_censuses",
    "soviet_projections",
    "stored",
]
