"""A set of claims, joined from the published values and the computed results."""

import csv
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from replication.claims import printed
from replication.claims.claim import VERDICTS, Claim
from replication.claims.results import Number, Result
from replication.errors import InputError
from replication.io import markdown, output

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

    def __repr__(self) -> str:
        return f"<Ledger: {', '.join(f'{n} {verdict}' for verdict, n in self.tally().items())}>"

    def markdown(self, places: bool = False) -> str:
        """Published beside computed. With `places`, each claim says where it is printed."""
        bounded = "rounding" in self.tally()
        header = ["Claim", "Published", "Computed", *["Bound"] * bounded, "Verdict"]
        return markdown.table(header, (_row(claim, bounded, places) for claim in self))

    def _repr_markdown_(self) -> str:
        return self.markdown()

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

    def mismatches(self) -> "Ledger":
        """The claims that are ``explained`` or ``differs``."""
        return Ledger(tuple(claim for claim in self if claim.verdict in ("explained", "differs")))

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

    def write_csv(self, stream: TextIO) -> None:
        """Write the records as CSV."""
        records = self.records()
        output.write_csv(stream, list(records[0]), (list(row.values()) for row in records))

    def frame(self) -> "pd.DataFrame":
        """One row per claim."""
        import pandas as pd

        return pd.DataFrame(self.records()).set_index("id")


def _row(claim: Claim, bounded: bool, place: bool) -> list[str]:
    name = markdown.prose(claim.what)
    notes = []
    if place and claim.where not in claim.what:
        notes.append(f"{claim.where}.")
    if claim.verdict != "rounding" and claim.evidence:
        notes.append(claim.evidence)
    if notes:
        name += f" *{markdown.prose(' '.join(notes))}*"
    values = [claim.published, claim.shown]
    if bounded:
        values.append(f"±{claim.format(claim.bound)}" if claim.bound else "")
    return [name, *map(markdown.typeset, values), f"**{claim.verdict}**"]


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
        name, where, what, published, basis, verdict, value, note = (row[c] for c in COLUMNS)
        fields = (where, what, published, basis, verdict, value, note)
        claims.append(Claim(f"{paper}.{name}", paper, *fields, result))
    if waiting:
        raise InputError(f"{path}: there is no row for the result {next(iter(waiting))!r}.")
    return Ledger(tuple(claims))
