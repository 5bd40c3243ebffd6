"""A paper's results on one set of inputs. Each is computed once, when it is first asked for."""

from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

import pandas as pd

from replication.claims.published import Row, cells
from replication.claims.register import Exhibit, Register, Test
from replication.claims.results import Number, Result, as_result, read_as


def matches(name: str, *patterns: str) -> bool:
    """Whether an id matches any of the patterns."""
    return any(fnmatchcase(name, pattern) for pattern in patterns)


class Computation:
    """The package's result for each claim. The rows only say where a claim's cell is."""

    def __init__(self, register: Register, rows: dict[str, Row], inputs: Any) -> None:
        self.inputs, self._rows, self._tests = inputs, rows, register.statements.tests
        self.exhibits = {exhibit.name: exhibit for exhibit in register.exhibits}
        self._tables: dict[str, pd.DataFrame] = {}
        self._done: dict[Test | str, dict[str, Result]] = {}

    def __getitem__(self, name: str) -> Result:
        row = self._rows[name]
        if row.row and row.where in self.exhibits and name in (found := self._cells(row.where)):
            return found[name]
        # A test under this very id is tried before those under a pattern.
        for test, ids in sorted(self._tests.items(), key=lambda item: name not in item[1]):
            if matches(name, *ids) and name in (found := self._run(test)):
                return found[name]
        if row.row and row.where in self.exhibits:
            row.refuse("row", f"the computed {row.where} has no such row and column")
        row.refuse("id", "nothing computes this claim")

    def stated(self) -> set[str]:
        """The id of every result that the tests of the statements return."""
        return {name for test in self._tests for name in self._run(test)}

    def table(self, name: str) -> pd.DataFrame:
        """An exhibit by the paper's stated method."""
        if name not in self._tables:
            self._tables[name] = self.exhibits[name].compute(self.inputs)
        return self._tables[name]

    def interpreted(
        self, exhibit: Exhibit, under: Callable[..., pd.DataFrame] | None = None
    ) -> dict[str, dict[str, Any]]:
        """For each interpretation of an exhibit, the cells for which it is tried."""
        compute, found = under or partial(exhibit.compute, self.inputs), {}
        for other in exhibit.interpretations:
            values = cells(self._rows, exhibit.name, compute(**other.options))
            found[other.name] = {k: v for k, v in values.items() if matches(k, *other.only.split())}
        return found

    def _cells(self, name: str) -> dict[str, Result]:
        if name not in self._done:
            stated = cells(self._rows, name, self.table(name))
            self._done[name] = combined(stated, self.interpreted(self.exhibits[name]))
        return self._done[name]

    def _run(self, test: Test) -> dict[str, Result]:
        if test not in self._done:
            found = test(self.inputs)
            named = found if isinstance(found, Mapping) else {self._tests[test][0]: found}
            self._done[test] = {name: as_result(value) for name, value in named.items()}
        return self._done[test]


def combined(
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
