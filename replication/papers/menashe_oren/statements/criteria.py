"""How the paper's sentences are judged. The thresholds are ours."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.claims.results import Number, Result, Sentence, Untestable
from replication.claims.statements import claim
from replication.papers.menashe_oren.inputs import Inputs

# Two values are "alike" if they differ by less than this many percent.
ALIKE = 10
NO_LAC = "Latin America's census counts and net rates"

Subject = TypeVar("Subject")
Outcome = Result | Mapping[str, Result]
Test = Callable[[Subject], Outcome]
Labelled = TypeVar("Labelled", "pd.Series[float]", pd.DataFrame)


def _if_defined(outcome: Outcome) -> Outcome:
    """Edited inputs may leave nothing to measure, such as the sex ratio of no migrants."""
    match outcome:
        case Number(value=value) | Sentence(measure=value) if np.isnan(value):
            return Untestable("a value under the changed inputs")
    return outcome


class About(Generic[Subject]):
    """Registers claims about one thing that the inputs give, such as the stable states.

    They can then be judged on another such thing too, which the public functions promise.
    """

    def __init__(self, subject: Callable[[Inputs], Subject]) -> None:
        self._subject = subject
        self._tests: dict[str, Test[Subject]] = {}
        self.on_inputs: list[Callable[[Inputs], Outcome]] = []

    def __call__(self, name: str) -> Callable[[Test[Subject]], Test[Subject]]:
        """A decorator for the test of the claim `name`. With a ``*`` in it, it tests several."""

        def register(test: Test[Subject]) -> Test[Subject]:
            self._tests[name] = test
            marked = claim(name)(lambda inputs: _if_defined(test(self._subject(inputs))))
            self.on_inputs.append(marked)
            return test

        return register

    def untestable(self, missing: str, *names: str) -> None:
        """Register claims that cannot be tested without the `missing` data."""
        for name in names:
            self(name)(lambda _: Untestable(missing))

    def judge(self, subject: Subject) -> dict[str, Result]:
        """All these claims, by id."""
        found: dict[str, Result] = {}
        for name, test in self._tests.items():
            outcome = test(subject)
            found |= outcome if isinstance(outcome, Mapping) else {name: outcome}
        return found


def at(values: Labelled, **labels: Any) -> Labelled:
    """The rows with these labels. A single label is dropped from the index, and a tuple stays."""
    for level, label in labels.items():
        if isinstance(label, tuple):
            values = values[values.index.isin(label, level=level)]
        else:
            values = values.xs(label, level=level)  # type: ignore[assignment]
    return values


def less(values: Labelled, **pair: tuple[str, str]) -> Labelled:
    """One label's rows less another's, as in ``less(growth, sector=("rural", "urban"))``."""
    ((level, (first, second)),) = pair.items()
    return at(values, **{level: first}) - at(values, **{level: second})


def above(values: ArrayLike, line: float, meaning: str) -> Sentence:
    """Whether every value lies above the line. The lowest is the measure."""
    lowest = float(np.min(np.asarray(values)))
    return Sentence(lowest > line, lowest, meaning)


def below(values: ArrayLike, line: float, meaning: str) -> Sentence:
    """Whether every value lies below the line. The highest is the measure."""
    highest = float(np.max(np.asarray(values)))
    return Sentence(highest < line, highest, meaning)
