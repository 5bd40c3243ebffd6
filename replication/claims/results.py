"""What code can find for a claim. None of it knows the published value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any


@dataclass(frozen=True)
class Number:
    """A value by the paper's stated method, and how far input rounding can move it.

    `readings` names other interpretations of the paper, with what each gives.
    """

    value: float
    bound: float = 0.0
    readings: Mapping[str, "Number"] = field(default_factory=dict)


@dataclass(frozen=True)
class Sentence:
    """Whether a statement holds, and the figure that decides it.

    `meaning` is a sentence with ``{}`` where that figure goes, or else the figure's name.
    """

    holds: bool
    measure: float
    meaning: str
    readings: Mapping[str, "Sentence"] = field(default_factory=dict)


@dataclass(frozen=True)
class Shape:
    """A formula, or the trajectory of a curve such as ``0 ↗ +∞``. It is compared as text."""

    pattern: str


@dataclass(frozen=True)
class Untestable:
    """A claim whose inputs were never published, and what can be said without them."""

    missing: str
    aside: str = ""


Result = Number | Sentence | Shape | Untestable


def as_result(value: Any) -> Result:
    """A result from a table's cell. A cell without a value is not a number."""
    if isinstance(value, Result):
        return value
    if isinstance(value, str):
        return Shape(value)
    return Number(float(value) if isinstance(value, Real) else float("nan"))


def read_as(value: float | Number, readings: Mapping[str, float | Number]) -> Number:
    """A number with its values under other interpretations."""
    stated = value if isinstance(value, Number) else Number(float(value))
    others = {k: v if isinstance(v, Number) else Number(float(v)) for k, v in readings.items()}
    return Number(stated.value, stated.bound, others)


def with_readings(
    stated: Mapping[str, Any], others: Mapping[str, Mapping[str, Any]]
) -> dict[str, Result]:
    """The cells of a table as results, each number with its values under other interpretations."""
    results = {name: as_result(value) for name, value in stated.items()}
    for name, result in results.items():
        if isinstance(result, Number) and not result.readings:
            tried = {key: as_result(table[name]) for key, table in others.items() if name in table}
            results[name] = read_as(
                result, {key: value for key, value in tried.items() if isinstance(value, Number)}
            )
    return results
