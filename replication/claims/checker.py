"""Judge results against one paper's published values."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from replication.claims.claim import Claim
from replication.claims.computation import Computation
from replication.claims.findings import Finding, filled, read_findings
from replication.claims.ledger import Ledger
from replication.claims.published import read_published
from replication.claims.register import Register
from replication.claims.results import Number, Result
from replication.errors import InputError


class Checker:
    """A paper's files in `folder`, joined with its register. Nothing is computed in advance."""

    def __init__(self, paper: str, folder: Path, register: Register) -> None:
        self.paper, self._folder, self._register = paper, folder, register
        self.rows = read_published(folder / "published.csv")
        self._findings = read_findings(paper, folder / "findings.toml")
        for row in self.rows.values():
            if row.finding and f"{paper}.{row.finding}" not in self._findings:
                row.refuse("finding", "findings.toml has no such entry")

    def on(self, inputs: Any) -> Computation:
        """The package's results on any inputs."""
        return Computation(self._register, self.rows, inputs)

    @cached_property
    def printed(self) -> Computation:
        """The package's results on the paper's own inputs."""
        return self.on(self._register.inputs())

    @cached_property
    def _bounds(self) -> dict[str, Number]:
        return dict(self._register.bounds())

    @cached_property
    def _quantities(self) -> dict[str, float]:
        return dict(self._register.quantities(self.printed.inputs))

    def current_id(self, name: str) -> str:
        """A claim's id without the paper's name. A merged id gives the one that replaced it."""
        short = name.removeprefix(f"{self.paper}.")
        if short in self.rows:
            return short
        for row in self.rows.values():
            if short in row.formerly.split():
                return row.id
        raise KeyError(f"no claim matches {name!r}")

    def claim(self, name: str, result: Result | None = None) -> Claim:
        """Judge a result, or else the package's own. The rounding bound is the printed inputs'."""
        result = self.printed[name] if result is None else result
        if isinstance(result, Number):
            result = _bounded(result, self._bounds.get(name) or self.printed[name])
        return self.rows[name].claim(self.paper, result)

    def finding(self, name: str, *fields: str) -> Finding:
        """A discrepancy, with the numbers filled into these of its texts."""

        def claim(short: str) -> Claim:
            return self.claim(self.current_id(short))

        found, path = self._findings[name], self._folder / "findings.toml"
        texts: dict[str, Any] = {
            field: filled(path, getattr(found, field), claim, lambda key: self._quantities[key])
            for field in fields
        }
        return replace(found, **texts)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every discrepancy, gravest first."""
        return tuple(self.finding(name, "text", "because", "note") for name in self._findings)

    @cached_property
    def ledger(self) -> Ledger:
        """Every claim on the paper's inputs. No row and no result may be left over."""
        claims = tuple(self.claim(name) for name in self.rows)
        if spare := sorted(self.printed.stated() - set(self.rows)):
            path = self._folder / "published.csv"
            raise InputError(f"{path}: there is no row for the result {spare[0]!r}.")
        return Ledger(claims, self.findings)


def _bounded(result: Number, source: Result) -> Number:
    if not isinstance(source, Number):
        return result
    readings = {
        name: Number(reading.value, source.readings.get(name, reading).bound)
        for name, reading in result.readings.items()
    }
    return Number(result.value, source.bound, readings)
