"""The lists of tables and figures, with their outcomes, for the pages in ``book/``."""

import json
import re

import pandas as pd

from replication.claims import outcome
from replication.claims.claim import REPRODUCED, VERDICTS, Claim
from replication.claims.exhibit import Exhibit
from replication.claims.ledger import Ledger
from replication.io import markdown
from replication.papers.catalogue import PAPERS, ledger, short_name, study
from replication.paths import DOWNLOADS_FOLDER, ROOT

_CAPTION = re.compile(r'<span id="([^"]+)"></span>\*\*([^*[]+)\.\*\*')

_WHOLE = "All that we can test reproduces"
_HARMLESS = "Differs only by OCR errors, the paper's rounding or a threshold of ours"
_PARTLY = "Has a discrepancy"


def _by_kind(paper: str, exhibit: Exhibit) -> tuple[list[Claim], list[Claim]]:
    """An exhibit's cells, and the statements about it."""
    cells, statements = study(paper).claims_on(exhibit)
    judged = study(paper).claim
    return [judged(name) for name in cells], [judged(name) for name in statements]


def _claims(paper: str, exhibit: Exhibit) -> list[Claim]:
    cells, statements = _by_kind(paper, exhibit)
    return cells + statements


def how_much(paper: str, exhibit: Exhibit) -> str:
    """How much of an exhibit reproduces, in the words of its caption."""
    cells, statements = _by_kind(paper, exhibit)
    return f"{outcome.of_cells(cells)} {outcome.of_statements(statements)}".strip()


def _outcome(paper: str, exhibit: Exhibit) -> str:
    """How much of it reproduces, and then its discrepancies and any remark."""
    sentences = [how_much(paper, exhibit), markdown.prose(exhibit.note)]
    claims = _claims(paper, exhibit)
    for kind, finding in outcome.findings_on(exhibit.name, claims, ledger(paper).findings):
        sentences.append(f'{kind}: <a href="discrepancies.html#{finding.id}">{finding.title}</a>.')
    return " ".join(sentence for sentence in sentences if sentence)


def _linked(paper: str, exhibit: Exhibit) -> str:
    if exhibit.section:
        anchor = markdown.heading_anchor(exhibit.section)
    elif exhibit.shown:
        anchor = markdown.slug(exhibit.name)
    else:
        return exhibit.name
    return f"[{exhibit.name}](../notebooks/{paper}.ipynb#{anchor})"


def _listed(paper: str) -> list[Exhibit]:
    return [exhibit for exhibit in study(paper).exhibits if exhibit.listed]


def every_exhibit() -> str:
    """Each paper's tables and figures, with the main ones in bold."""
    parts = []
    for paper, title in PAPERS.items():
        rows = []
        for exhibit in _listed(paper):
            name = f"**{_linked(paper, exhibit)}**" if exhibit.main else _linked(paper, exhibit)
            rows.append([f"{name}. {markdown.prose(exhibit.what)}.", _outcome(paper, exhibit)])
        parts += [f"## {title}", markdown.table(["Table or figure", "Outcome"], rows, False)]
    return "\n\n".join(parts)


def exhibit_counts() -> pd.DataFrame:
    """The outcome of every table and figure, and the number of its claims by verdict."""
    rows = []
    for paper in PAPERS:
        for exhibit in _listed(paper):
            claims = Ledger(tuple(_claims(paper, exhibit)))
            told = how_much(paper, exhibit) or exhibit.note
            counts = [claims.count(verdict) for verdict in VERDICTS]
            rows.append((paper, exhibit.name, exhibit.what, exhibit.main, told, *counts))
    return pd.DataFrame(rows, columns=["paper", "exhibit", "subject", "main", "outcome", *VERDICTS])


def _share(paper: str, exhibit: Exhibit) -> str:
    """Such as "18 of 24 cells"."""
    shares = []
    for noun, kind in zip(("cell", "statement"), _by_kind(paper, exhibit), strict=True):
        claims = [claim for claim in kind if claim.verdict != "untestable"]
        good = sum(claim.verdict in REPRODUCED for claim in claims)
        if claims:
            shares.append(f"{good} of {len(claims)} {noun if len(claims) == 1 else noun + 's'}")
    return ", ".join(shares)


def _grouped(names: list[str]) -> str:
    """Such as "Table 5; Figures 4, 5"."""
    kinds: dict[str, list[str]] = {}
    for name in names:
        kind, _, number = name.partition(" ")
        kinds.setdefault(kind, []).append(number)
    groups = []
    for kind, numbers in kinds.items():
        groups.append(f"{kind if len(numbers) == 1 else kind + 's'} {', '.join(numbers)}")
    return "; ".join(groups)


def _standing(paper: str, exhibit: Exhibit) -> str:
    causes = {claim.finding for claim in _claims(paper, exhibit) if claim.finding}
    if not causes:
        return _WHOLE
    if all(study(paper).unfilled[cause].harmless for cause in causes):
        return _HARMLESS
    return _PARTLY


def outcomes() -> str:
    """Each paper's main exhibits, sorted by how much of them reproduces."""
    rows = []
    for paper in PAPERS:
        main, title = [exhibit for exhibit in _listed(paper) if exhibit.main], short_name(paper)
        for standing in (_WHOLE, _HARMLESS, _PARTLY):
            chosen = [exhibit for exhibit in main if _standing(paper, exhibit) == standing]
            if standing == _WHOLE:
                names = _grouped([exhibit.name for exhibit in chosen])
            else:
                names = "; ".join(f"{each.name} ({_share(paper, each)})" for each in chosen)
            if chosen:
                rows.append([title, standing, names])
                title = ""
    header = ["Paper", "Outcome", "Tables and figures (with how much reproduces)"]
    return markdown.table(header, rows, numbers=False)


def programs() -> str:
    """For each notebook, the cell that shows each table and figure, and the name of its files."""
    parts = []
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        rows = []
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", ()):
                if found := _CAPTION.match(
                    "".join(output.get("data", {}).get("text/markdown", ""))
                ):
                    anchor, name = found.groups()
                    link = f"[{name}](../notebooks/{path.name}#{anchor})"
                    files = f"`{DOWNLOADS_FOLDER}/{path.stem}/{anchor}`"
                    rows.append([link, str(cell["execution_count"]), files])
        if rows:
            listing = markdown.table(["Table or figure", "Code cell", "Files"], rows, numbers=False)
            parts.append(markdown.folded(f"notebooks/{path.name}", listing))
    return "\n\n".join(parts)
