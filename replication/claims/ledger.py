"""A set of claims, joined from the published values and the computed results."""

import csv
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Any

from replication.claims import printed
from replication.claims.claim import VERDICTS, Claim
from replication.claims.results import Number, Result
from replication.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("id", "where", "what", "published", "basis", "verdict", "recorded", "note")


@dataclass(frozen=True)
class Ledger:
    """Claims in the order of their papers. Iterate over it, or index it by id."""

    claims: tuple[Claim, ...]

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __getitem__(self, name: str) -> Claim:
        found = self.select(name)
        if len(found) > 1:
            raise KeyError(f"{name!r} names {len(found)} claims")
        return found.claims[0]

    def select(self, *patterns: str) -> "Ledger":
        """The claims whose ids match any pattern, such as ``table4.*``. The paper is optional."""
        chosen: dict[str, Claim] = {}
        for pattern in patterns:
            found = {
                claim.id: claim
                for claim in self
                if fnmatchcase(claim.id, pattern) or fnmatchcase(claim.id.split(".", 1)[1], pattern)
            }
            if not found:
                raise KeyError(f"no claim matches {pattern!r}")
            chosen |= found
        return Ledger(tuple(chosen.values()))

    def tally(self) -> dict[str, int]:
        """The number of claims with each verdict that occurs."""
        counts = Counter(claim.verdict for claim in self)
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}

    def moved(self) -> list[str]:
        """A line for each claim that has left its record."""
        return [message for claim in self if (message := claim.moved)]

    def expect(self, *patterns: str, **verdicts: int) -> "Ledger":
        """Select claims, and assert their records and the number with each verdict."""
        chosen = self.select(*patterns)
        if moved := chosen.moved():
            raise AssertionError("\n".join(moved))
        if chosen.tally() != verdicts:
            raise AssertionError(f"expected {verdicts}, found {chosen.tally()}")
        return chosen

    def records(self) -> list[dict[str, Any]]:
        """One dictionary per claim."""
        names = ("id", "paper", "where", "published", "computed", "verdict")
        more = ("what", "bound", "basis", "evidence")
        return [{name: getattr(claim, name) for name in (*names, *more)} for claim in self]

    def frame(self) -> "pd.DataFrame":
        """One row per claim."""
        import pandas as pd

        return pd.DataFrame(self.records()).set_index("id")


def join(paper: str, path: Path, results: Mapping[str, Result]) -> Ledger:
    """Pair every published value with its result. Neither may be left over."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.DictReader(stream, restval="")
        rows = list(reader)
    if tuple(reader.fieldnames or ()) != COLUMNS:
        raise InputError(f"{path}, row 1: the columns must be {', '.join(COLUMNS)}.")
    claims, waiting = [], dict(results)
    for number, row in enumerate(rows, 2):
        if (result := waiting.pop(row["id"], None)) is None:
            raise InputError(f"{path}, row {number}, column 'id': repeated, or never computed.")
        if isinstance(result, Number) and printed.value_of(row["published"]) is None:
            raise InputError(f"{path}, row {number}, column 'published': this must be a number.")
        name, *rest = (row[column] for column in COLUMNS)
        claims.append(Claim(f"{paper}.{name}", paper, *rest, result=result))  # type: ignore[misc]
    if waiting:
        raise InputError(f"{path}: there is no row for the result {next(iter(waiting))!r}.")
    return Ledger(tuple(claims))
