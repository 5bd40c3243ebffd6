"""Models of urban and rural populations, and the replication of four papers with them.

The names in ``__all__`` are the public interface. They load on first use, so that the
command line starts without numpy, pandas or matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"

if TYPE_CHECKING:
    from replication.analysis.mortality import Mortality
    from replication.analysis.population import Population
    from replication.analysis.stable import StablePopulation
    from replication.errors import InputError, ModelError, Notice
    from replication.figures.comparison import comparison_chart
    from replication.io.reader import read_mortality, read_table
    from replication.models import migration_measures
    from replication.models.schedules import RogersCastro
    from replication.models.two_region import KeyfitzModel, RogersModel
    from replication.papers.catalogue import ledger
    from replication.papers.data import example

__all__ = [
    "InputError",
    "KeyfitzModel",
    "ModelError",
    "Mortality",
    "Notice",
    "Population",
    "RogersCastro",
    "RogersModel",
    "StablePopulation",
    "comparison_chart",
    "example",
    "ledger",
    "migration_measures",
    "read_mortality",
    "read_table",
]

_HOMES = {
    "InputError": "errors",
    "KeyfitzModel": "models.two_region",
    "ModelError": "errors",
    "Mortality": "analysis.mortality",
    "Notice": "errors",
    "Population": "analysis.population",
    "RogersCastro": "models.schedules",
    "RogersModel": "models.two_region",
    "StablePopulation": "analysis.stable",
    "comparison_chart": "figures.comparison",
    "example": "papers.data",
    "ledger": "papers.catalogue",
    "read_mortality": "io.reader",
    "read_table": "io.reader",
}


def __getattr__(name: str) -> Any:
    if name == "migration_measures":
        return import_module("replication.models.migration_measures")
    if name not in _HOMES:
        raise AttributeError(f"module 'replication' has no attribute {name!r}")
    return getattr(import_module(f"replication.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
