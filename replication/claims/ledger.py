"""A set of claims, and the findings behind their mismatches."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any, TextIO

from replication.claims.claim import MISMATCHES, VERDICTS, Claim
from replication.claims.findings import Finding
from replication.io import markdown, output

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Ledger:
    """Claims in the order of their papers. Iterate over it, or index it by id.

    Attributes
    ----------
    findings
        The causes of the mismatches, and the remarks. A selection keeps the causes of its claims.
    """

    claims: tuple[Claim, ...]
    findings: tuple[Finding, ...] = ()

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __repr__(self) -> str:
        return f"<Ledger: {', '.join(f'{n} {verdict}' for verdict, n in self.tally().items())}>"

    def markdown(self, places: bool = False, label: Callable[[Claim], str] | None = None) -> str:
        """Published beside computed.

        With `places`, each claim says where it is printed. `label` gives Markdown to follow it.
        """
        bounded = "rounding" in self.tally()
        header = ["Claim", "Published", "Computed", "Verdict"]
        if bounded:
            header.insert(3, "Bound")
        return markdown.table(header, (_row(claim, bounded, places, label) for claim in self))

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def __getitem__(self, name: str) -> Claim:
        found = self.select(name)
        if len(found) > 1:
            raise KeyError(f"{name!r} names {len(found)} claims")
        return found.claims[0]

    def select(self, *patterns: str) -> "Ledger":
        """The claims whose ids match any pattern, such as ``table4.*``. The paper is optional.

        A claim that was merged into another is found under its old id too.
        """
        chosen: dict[str, Claim] = {}
        for pattern in patterns:
            found = {
                claim.id: claim
                for claim in self
                for name in (claim.id, *claim.formerly)
                if fnmatchcase(name, pattern) or fnmatchcase(name.split(".", 1)[1], pattern)
            }
            if not found:
                raise KeyError(f"no claim matches {pattern!r}")
            chosen |= found
        return self._part(*chosen.values())

    def _part(self, *claims: Claim) -> "Ledger":
        touched = {claim.finding for claim in claims}
        return Ledger(claims, tuple(finding for finding in self.findings if finding.id in touched))

    def belonging_to(self, finding: Finding) -> "Ledger":
        """The claims of one finding. A remark has none."""
        return self._part(*(claim for claim in self if claim.finding == finding.id))

    def mismatches(self) -> "Ledger":
        """The claims that are ``explained`` or ``differs``."""
        return self._part(*(claim for claim in self if claim.verdict in MISMATCHES))

    def tally(self) -> dict[str, int]:
        """The number of claims with each verdict that occurs."""
        counts = Counter(claim.verdict for claim in self)
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}

    def count(self, *verdicts: str) -> int:
        """The number of claims with any of these verdicts, or of all if none is named."""
        return sum(claim.verdict in (verdicts or VERDICTS) for claim in self)

    def moved(self) -> list[str]:
        """A line for each claim that differs from its stored verdict or value."""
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
        more = ("what", "bound", "basis", "evidence", "finding")
        return [
            {name: getattr(claim, name) for name in (*names, *more)}
            | {"formerly": " ".join(claim.formerly)}
            for claim in self
        ]

    def write_csv(self, stream: TextIO) -> None:
        """Write the records as CSV."""
        records = self.records()
        output.write_csv(stream, list(records[0]), (list(row.values()) for row in records))

    def frame(self) -> "pd.DataFrame":
        """One row per claim."""
        import pandas as pd

        return pd.DataFrame(self.records()).set_index("id")


def as_listed(claims: Ledger) -> "pd.DataFrame":
    """What a page's list of claims says, under its headings, with our numbers in full."""
    import pandas as pd

    rows = [
        {
            "Id": claim.id,
            "Where": claim.where,
            "Claim": claim.what,
            "Published": claim.published,
            "Computed": claim.shown if claim.computed is None else claim.computed,
            "Bound": claim.bound or None,
            "Verdict": claim.verdict,
            "Evidence": claim.evidence,
            "Discrepancy": claim.finding,
        }
        for claim in claims
    ]
    return pd.DataFrame(rows, dtype=object)


def _row(
    claim: Claim, bounded: bool, place: bool, label: Callable[[Claim], str] | None
) -> list[str]:
    name = markdown.prose(claim.what)
    notes = []
    if place and claim.where not in claim.what:
        notes.append(f"{claim.where}.")
    if claim.verdict != "rounding" and claim.evidence:
        notes.append(claim.evidence)
    if notes:
        name += f" *{markdown.prose(' '.join(notes))}*"
    if label:
        name += f" {label(claim)}"
    values = [markdown.typeset(text) for text in (claim.published, claim.shown)]
    if bounded:
        values.append(f"±{claim.format(claim.bound)}" if claim.bound else "")
    return [name, *map(markdown.prose, values), f"**{claim.verdict}**"]
