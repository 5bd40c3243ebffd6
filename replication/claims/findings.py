"""Discrepancies and remarks, each told once however many claims it touches."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from replication.claims.claim import Claim
from replication.errors import InputError
from replication.io import markdown

# From the gravest down. The last is never counted against the authors.
WEIGHTS = {
    "result": "changes a result",
    "statement": "narrows a general statement",
    "method": "would mislead someone who reuses the method",
    "slip": "a small slip",
    "copy": "probably an OCR error",
}
_FIELDS = ("title", "weight", "section", "text")
_OPTIONAL = ("because", "note", "harmless", "exhibits")
_PLACEHOLDER = re.compile(r"\{(computed|published|reading|value)\s+([^\s}]+)\s*([^}]*)\}")


@dataclass(frozen=True)
class Finding:
    """A discrepancy, which is one cause of mismatch, or a remark on results that reproduce.

    Attributes
    ----------
    id
        Its name, which its claims give as their ``finding``.
    paper
        The paper that it concerns.
    title
        The finding in one line.
    weight
        ``result`` (it changes one), ``statement`` (it narrows a general one), ``method`` (it
        would mislead someone who reuses it), ``slip`` (a small one) or ``copy`` (probably an
        error in the OCR text of the paper). The book gives the weights of discrepancies only.
    section
        The heading under which the chapter explains it.
    text
        A paragraph of Markdown.
    because
        A clause that follows "Two differ because" in a table's caption.
    note
        The note under such a table, if the title will not do.
    harmless
        Whether it is only an OCR error, the paper's own rounding or a threshold of ours.
    exhibits
        The tables and figures that it concerns although their claims reproduce.
    remark
        Whether it is a remark. No claim has a remark as its cause.
    """

    id: str
    paper: str
    title: str
    weight: str
    section: str
    text: str
    because: str = ""
    note: str = ""
    harmless: bool = False
    exhibits: tuple[str, ...] = ()
    remark: bool = False


def standing(finding: Finding) -> str:
    """A discrepancy's weight in words, or that the finding is a remark."""
    return "a remark, not a mismatch" if finding.remark else WEIGHTS[finding.weight]


def read_findings(paper: str, path: Path) -> dict[str, Finding]:
    """A paper's findings by id, gravest first. Their numbers are not yet filled in."""
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}.") from None
    found = []
    for name, entry in entries.items():
        if not {*_FIELDS} <= {*entry} <= {*_FIELDS, *_OPTIONAL} or entry["weight"] not in WEIGHTS:
            raise InputError(
                f"{path}, [{name}]: give {', '.join(_FIELDS)}, and at most {', '.join(_OPTIONAL)} "
                f"besides. The weights are {', '.join(WEIGHTS)}."
            )
        harmless = entry.get("harmless", entry["weight"] == "copy")
        more = {"harmless": harmless, "exhibits": tuple(entry.get("exhibits", ()))}
        found.append(Finding(f"{paper}.{name}", paper, **entry | more))
    found.sort(key=lambda finding: list(WEIGHTS).index(finding.weight))
    return {finding.id: finding for finding in found}


def filled(
    path: Path, text: str, claim: Callable[[str], Claim], quantity: Callable[[str], float]
) -> str:
    """A text of the file `path` as one line, with the numbers that it quotes."""

    def fill(match: re.Match[str]) -> str:
        kind, name, spec = match.groups()
        try:
            if kind == "value":
                return markdown.typeset(format(quantity(name), spec or ".3g"))
            return claim(name).quoted(kind, spec)
        except KeyError:
            raise InputError(f"{path}: nothing computes {match[0]}.") from None

    return _PLACEHOLDER.sub(fill, " ".join(text.split()))
