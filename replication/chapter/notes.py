"""The words around a comparison table: how many cells match, and why the others do not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from replication.claims.claim import MISMATCHES, REPRODUCED, Claim
from replication.claims.findings import Finding
from replication.io import markdown

_COUNTS = "none one two three four five six seven eight nine ten eleven twelve"


@dataclass(frozen=True)
class Note:
    """One cause of disagreement in a table. A `serious` one gets colour and bold type."""

    letter: str
    count: int
    because: str
    text: str
    serious: bool


def _word(count: int) -> str:
    return dict(enumerate(_COUNTS.split())).get(count, str(count))


def _cause(claim: Claim) -> str:
    """The id of the discrepancy. It is empty for a mismatch that the stored results do not have."""
    return "" if claim.moved else claim.finding


class Notes:
    """The lettered notes of one table. `finding` gives a discrepancy by its id."""

    def __init__(self, claims: Sequence[Claim], finding: Callable[[str], Finding]) -> None:
        self._claims, groups = claims, dict[str, list[Claim]]()
        for claim in claims:
            if claim.verdict in MISMATCHES:
                groups.setdefault(_cause(claim), []).append(claim)
        ordered = sorted(groups.items(), key=lambda item: -len(item[1]))
        self._notes = {
            cause: _note(letter, group, finding(cause) if cause else None)
            for letter, (cause, group) in zip(ascii_lowercase, ordered, strict=False)
        }

    def of(self, claim: Claim) -> Note | None:
        """The note of a cell that does not match."""
        return self._notes[_cause(claim)] if claim.verdict in MISMATCHES else None

    def any(self) -> bool:
        """Whether a cell does not match."""
        return bool(self._notes)

    def result(self) -> str:
        """The sentences that end the caption."""
        verdicts = [claim.verdict for claim in self._claims]
        total, good = len(verdicts), sum(verdict in REPRODUCED for verdict in verdicts)
        if good == total:
            text = {1: "The cell matches", 2: "Both cells match"}.get(
                total, f"All {total} cells match"
            )
        else:
            text = f"{good or 'None'} of {total} cell{'s' * (total > 1)} match{'es' * (good == 1)}"
        if close := verdicts.count("rounding"):
            text += f" ({_word(close)} within the rounding of the inputs)"
        sentences = [text]
        for note in self._notes.values():
            told = f"{_word(note.count).capitalize()} differ{'s' * (note.count == 1)}"
            told += f" because {note.because}" * bool(note.because)
            sentences.append(f"{f'**{told}**' if note.serious else told} ({note.letter})")
        if untested := verdicts.count("untestable"):
            sentences.append(f"{_word(untested).capitalize()} cannot be tested")
        return " ".join(f"{sentence}." for sentence in sentences)

    def footer(self, *remarks: str) -> str:
        """The notes, in small type."""
        lines = [*(f"<sup>{n.letter}</sup> {n.text}" for n in self._notes.values()), *remarks]
        return f"<small>{'<br>'.join(lines)}</small>" if lines else ""


def _note(letter: str, claims: Sequence[Claim], finding: Finding | None) -> Note:
    if finding is None:
        text = "The paper's inputs and model give another value here."
        return Note(letter, len(claims), "the notebook has been changed", text, False)
    text = finding.note or f"{finding.title}."
    readings = {claim.reading for claim in claims}
    if not finding.note and len(readings) == 1 and (reading := readings.pop()):
        text += f" The interpretation “{markdown.prose(reading)}” gives the printed value."
    text += f" [Details](#{markdown.heading_anchor(finding.section)})."
    return Note(letter, len(claims), finding.because, text, not finding.harmless)
