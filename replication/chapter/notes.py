"""The words around an exhibit: how many cells match, and why the others do not."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from replication.claims import outcome
from replication.claims.claim import MISMATCHES, Claim
from replication.claims.findings import Finding
from replication.claims.results import Shape
from replication.claims.study import Study
from replication.io import markdown


@dataclass(frozen=True)
class Note:
    """One cause of disagreement in a table. A `serious` one gets colour and bold type."""

    letter: str
    count: int
    because: str
    text: str
    serious: bool


def is_paired(claims: Sequence[Claim]) -> bool:
    """Whether a table is mostly numbers. Otherwise a cell that matches is shown once."""
    return 2 * sum(isinstance(claim.result, Shape) for claim in claims) < len(claims)


def _cause(claim: Claim) -> str:
    """The id of the discrepancy. It is empty for a mismatch that the stored results do not have."""
    return "" if claim.moved else claim.finding


class Notes:
    """The lettered notes of one table."""

    def __init__(self, claims: Sequence[Claim], study: Study) -> None:
        self._claims, groups = claims, dict[str, list[Claim]]()
        for claim in claims:
            if claim.verdict in MISMATCHES:
                groups.setdefault(_cause(claim), []).append(claim)
        ordered = sorted(groups.items(), key=lambda item: -len(item[1]))
        self._notes = {}
        for letter, (cause, group) in zip(ascii_lowercase, ordered, strict=False):
            finding = study.finding(cause, "because", "note") if cause else None
            self._notes[cause] = _note(letter, group, finding)

    def of(self, claim: Claim) -> Note | None:
        """The note of a cell that does not match."""
        return self._notes[_cause(claim)] if claim.verdict in MISMATCHES else None

    def result(self) -> str:
        """The sentences that follow the caption."""
        sentences = [outcome.of_cells(self._claims)]
        for note in self._notes.values():
            if note.count == len(self._claims):
                told = "That is"
            elif note.count == 1:
                told = "One differs"
            else:
                told = f"{outcome.word(note.count).capitalize()} differ"
            told += f" because {note.because}" if note.because else " for the reason below"
            if note.serious:
                told = f"**{told}**"
            sentences.append(f"{told} ({note.letter}).")
        return " ".join(sentences)

    def footer(self, claims: Sequence[Claim]) -> str:
        """The notes on some of the cells, in small type."""
        used = [self.of(claim) for claim in claims]
        lines = [f"<sup>{n.letter}</sup> {n.text}" for n in self._notes.values() if n in used]
        if lines and not is_paired(claims):
            lines.append("The paper's entry is shown only where it differs from ours.")
        return f"<small>{'<br>'.join(lines)}</small>" if lines else ""


def further_notes(study: Study, exhibit: str, statements: Sequence[Claim]) -> str:
    """A link to each discrepancy in the statements about an exhibit, and to each remark on it."""
    found = outcome.findings_on(exhibit, statements, study.unfilled.values())
    return " ".join(f'{kind}: <a href="#{each.id}">{each.title}</a>.' for kind, each in found)


def _note(letter: str, claims: Sequence[Claim], finding: Finding | None) -> Note:
    if finding is None:
        text = "The verdict or the value of this cell is not the one in `published.csv`."
        return Note(letter, len(claims), "the stored result has changed", text, False)
    text = finding.note or f"{finding.title}."
    readings = {claim.reading for claim in claims}
    if not finding.note and len(readings) == 1 and (reading := readings.pop()):
        text += f" The interpretation “{markdown.prose(reading)}” gives the printed value."
    text += f' <a href="#{finding.id}">Details</a>.'
    return Note(letter, len(claims), finding.because, text, not finding.harmless)
