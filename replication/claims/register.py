"""What a paper's folder declares: its inputs, its tables and the tests of its sentences."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd

from replication.claims.results import Number, Result

Test = Callable[[Any], float | Result | Mapping[str, float | Result]]
_T = TypeVar("_T", bound=Test)


@dataclass(frozen=True)
class Interpretation:
    """Another way to understand the paper, as options for the function of an exhibit.

    It is tried for the claims whose ids match a pattern in `only`. Spaces separate the patterns.
    """

    name: str
    options: Mapping[str, Any]
    only: str = "*"


@dataclass(frozen=True)
class Exhibit:
    """A table of the paper. ``compute(inputs, **options)`` gives it in the paper's layout.

    `labels` gives the words to display for some labels of its rows and columns.
    """

    name: str
    compute: Callable[..., pd.DataFrame]
    interpretations: Sequence[Interpretation] = ()
    labels: Mapping[Any, str] = field(default_factory=dict)


class Statements:
    """A decorator that collects the tests of a paper's sentences, and of its single numbers.

    A test takes the paper's inputs. Under one id it returns that claim's result. Under several
    ids, or one with a ``*``, it returns a dictionary of results by id.
    """

    def __init__(self) -> None:
        self.tests: dict[Test, tuple[str, ...]] = {}

    def __call__(self, *ids: str) -> Callable[[_T], _T]:
        def add(test: _T) -> _T:
            self.tests[test] = ids
            return test

        return add


@dataclass(frozen=True)
class Register:
    """Everything that a paper's ``published.csv`` is compared with.

    Attributes
    ----------
    inputs
        Gives the paper's own inputs.
    bounds
        Gives, by id, how far the rounding of those inputs can move a number.
    quantities
        Gives, from the inputs, the numbers that ``findings.toml`` quotes beyond the claims.
    """

    inputs: Callable[[], Any]
    exhibits: Sequence[Exhibit]
    statements: Statements
    bounds: Callable[[], Mapping[str, Number]] = dict
    quantities: Callable[[Any], Mapping[str, float]] = lambda inputs: {}
