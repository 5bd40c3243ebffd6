"""One paper: what it prints, what the package computes, and the verdicts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from replication.claims import rounding
from replication.claims.claim import Claim
from replication.claims.exhibit import Exhibit, Interpretation
from replication.claims.findings import Finding, filled, read_findings
from replication.claims.ledger import Ledger
from replication.claims.published import Row, cells, places, read_published, refuse_labels
from replication.claims.results import Number, Result, as_result, with_readings
from replication.claims.statements import Test, ids_of, matches
from replication.errors import InputError


@dataclass(eq=False)
class Study:
    """A paper's exhibits and tests, joined with the published values and findings in `folder`.

    Nothing is computed until it is asked for, and then only once.

    Attributes
    ----------
    printed
        Gives the paper's own inputs.
    rounded
        Those of them that the paper rounds. Each cell of a table gets its bound from these.
    text_bounds
        Gives, by id, the rounding bounds of the numbers that stand outside the tables.
    quantities
        Gives, from the inputs, the numbers that ``findings.toml`` quotes beyond the claims.
    """

    folder: Path
    printed: Callable[[], Any]
    exhibits: Sequence[Exhibit]
    tests: Sequence[Test]
    rounded: rounding.Rounded = rounding.EXACT
    text_bounds: Callable[["Study"], Mapping[str, Number]] = lambda study: {}
    quantities: Callable[[Any], Mapping[str, float]] = lambda inputs: {}
    _slopes: dict[tuple[str, str], rounding.Slopes] = field(default_factory=dict, init=False)

    @property
    def name(self) -> str:
        """The paper's short name."""
        return self.folder.name

    @cached_property
    def rows(self) -> dict[str, Row]:
        """The rows of ``published.csv``, by id."""
        return read_published(self.folder / "published.csv")

    @cached_property
    def results(self) -> "Results":
        """The package's results on the paper's own inputs."""
        return Results(self, self.printed())

    def exhibit(self, name: str) -> Exhibit | None:
        """The record of a table or a figure, if the paper has one of that name."""
        return next((exhibit for exhibit in self.exhibits if exhibit.name == name), None)

    def table_of(self, name: str) -> Exhibit | None:
        """The computed table in which a claim is a cell."""
        row = self.rows[name]
        exhibit = self.exhibit(row.where) if row.row else None
        return exhibit if exhibit and exhibit.compute else None

    def claims_on(self, exhibit: Exhibit) -> tuple[list[str], list[str]]:
        """The ids of an exhibit's cells, and those of the statements about it."""
        in_tables: list[str] = []
        statements: list[str] = []
        for name in self.rows:
            table = self.table_of(name)
            if table is exhibit or matches(name, *exhibit.claims.split()):
                kind = in_tables if table else statements
                kind.append(name)
        return in_tables, statements

    def current_id(self, name: str) -> str:
        """A claim's id without the paper's name. A merged id gives the one that replaced it."""
        short = name.removeprefix(f"{self.name}.")
        if short in self.rows:
            return short
        for row in self.rows.values():
            if short in row.formerly.split():
                return row.id
        raise KeyError(f"no claim matches {name!r}")

    def cells(self, table: str, inputs: Any, **options: Any) -> dict[str, Any]:
        """The package's value of each printed cell of a table, by id."""
        return cells(self.rows, table, Results(self, inputs).table(table, **options))

    def slopes(self, table: str, other: Interpretation | None = None) -> rounding.Slopes:
        """The change in each numeric cell of a table, per half-unit of each rounded input."""
        key, options = (table, other.name if other else ""), other.options if other else {}
        if key not in self._slopes:
            self._slopes[key] = self.slopes_at(table, self.results.inputs, **options)
        return self._slopes[key]

    def slopes_at(self, table: str, inputs: Any, **options: Any) -> rounding.Slopes:
        """The same at any inputs, and with any options."""
        exhibit = self.exhibit(table)
        rounded = exhibit.rounded if exhibit and exhibit.rounded else self.rounded
        if exhibit and exhibit.batch:
            slopes = rounded.batch_slopes(partial(exhibit.batch, **options), inputs)
            placed = places(self.rows, table, Results(self, inputs).table(table, **options))
            return {name: slopes[:, row, column] for name, (row, column) in placed.items()}

        def numbers(inputs: Any) -> dict[str, float]:
            found = {k: as_result(v) for k, v in self.cells(table, inputs, **options).items()}
            return {name: cell.value for name, cell in found.items() if isinstance(cell, Number)}

        return rounded.slopes(numbers, inputs)

    def bound(self, name: str, reading: str = "") -> float:
        """How far the rounding of the printed inputs can move a number, or one interpretation."""
        if exhibit := self.table_of(name):
            other = next((each for each in exhibit.interpretations if each.name == reading), None)
            if name in (slopes := self.slopes(exhibit.name, other)):
                return rounding.bound(slopes[name])
        source = self._text_bounds.get(name) or self.results[name]
        if not isinstance(source, Number):
            return 0.0
        return source.readings.get(reading, source).bound

    def claim(self, name: str, result: Result | None = None) -> Claim:
        """Judge a result, or else the package's own. The rounding bound is the printed inputs'."""
        result = self.results[name] if result is None else result
        if isinstance(result, Number):
            readings = {
                key: Number(other.value, self.bound(name, key))
                for key, other in result.readings.items()
            }
            result = Number(result.value, self.bound(name), readings)
        return self.rows[name].claim(self.name, result)

    def finding(self, name: str, *fields: str) -> Finding:
        """A discrepancy or a remark, with the numbers filled into these of its texts."""

        def claim(short: str) -> Claim:
            return self.claim(self.current_id(short))

        found, path = self.unfilled[name], self.folder / "findings.toml"
        texts: dict[str, Any] = {
            text: filled(path, getattr(found, text), claim, lambda key: self._quantities[key])
            for text in fields
        }
        return replace(found, **texts)

    @cached_property
    def unfilled(self) -> dict[str, Finding]:
        """The findings by id, before any number is filled into their texts."""
        found = read_findings(self.name, self.folder / "findings.toml")
        causes = set()
        for row in self.rows.values():
            if row.finding and f"{self.name}.{row.finding}" not in found:
                row.refuse("finding", "findings.toml has no such entry")
            causes.add(f"{self.name}.{row.finding}")
        return {name: replace(each, remark=name not in causes) for name, each in found.items()}

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every discrepancy and remark, gravest first."""
        return tuple(self.finding(name, "text", "because", "note") for name in self.unfilled)

    @cached_property
    def ledger(self) -> Ledger:
        """Every claim on the paper's inputs. No row and no result may be left over."""
        claims = tuple(self.claim(name) for name in self.rows)
        stated = {name for test in self.tests for name in self.results.of(test)}
        if spare := sorted(stated - set(self.rows)):
            path = self.folder / "published.csv"
            raise InputError(f"{path}: there is no row for the result {spare[0]!r}.")
        return Ledger(claims, self.findings)

    @cached_property
    def _text_bounds(self) -> Mapping[str, Number]:
        return self.text_bounds(self)

    @cached_property
    def _quantities(self) -> Mapping[str, float]:
        return self.quantities(self.results.inputs)


class Results:
    """The package's results for a paper on one set of inputs. ``results[id]`` is one claim's."""

    def __init__(self, study: Study, inputs: Any) -> None:
        self._study, self.inputs = study, inputs
        self._tables: dict[tuple[str, str], pd.DataFrame] = {}
        self._done: dict[Test | Exhibit, dict[str, Result]] = {}

    def __getitem__(self, name: str) -> Result:
        exhibit = self._study.table_of(name)
        if exhibit and name in (found := self._cells(exhibit)):
            return found[name]
        # A test under this very id is tried before those under a pattern.
        for test in sorted(self._study.tests, key=lambda test: name not in ids_of(test)):
            if matches(name, *ids_of(test)) and name in (found := self.of(test)):
                return found[name]
        row = self._study.rows[name]
        if exhibit:
            refuse_labels(row, self.table(exhibit.name))
        if row.row and not self._study.exhibit(row.where):
            row.refuse("where", f"no exhibit is named {row.where!r}")
        row.refuse("id", "nothing computes this claim")

    def table(self, name: str, **options: Any) -> pd.DataFrame:
        """An exhibit by the paper's stated method, or with the options of an interpretation."""
        exhibit, key = self._study.exhibit(name), (name, repr(options))
        if exhibit is None or exhibit.compute is None:
            raise InputError(f"the package computes no table named {name!r}.")
        if key not in self._tables:
            self._tables[key] = exhibit.compute(self.inputs, **options)
        return self._tables[key]

    def interpreted(self, exhibit: Exhibit) -> dict[str, dict[str, Any]]:
        """For each interpretation of an exhibit, the cells for which it is tried."""
        found = {}
        for other in exhibit.interpretations:
            table = self.table(exhibit.name, **other.options)
            found[other.name] = other.among(cells(self._study.rows, exhibit.name, table))
        return found

    def of(self, test: Test) -> dict[str, Result]:
        """What one test finds, by id."""
        if test not in self._done:
            found = test(self.inputs)
            named = found if isinstance(found, Mapping) else {ids_of(test)[0]: found}
            self._done[test] = {name: as_result(value) for name, value in named.items()}
        return self._done[test]

    def _cells(self, exhibit: Exhibit) -> dict[str, Result]:
        if exhibit not in self._done:
            stated = cells(self._study.rows, exhibit.name, self.table(exhibit.name))
            self._done[exhibit] = with_readings(stated, self.interpreted(exhibit))
        return self._done[exhibit]
