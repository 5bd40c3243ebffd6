"""The claims and discrepancies as Markdown, for the pages in ``book/`` and the README."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from docutils.nodes import make_id

from replication.claims.claim import MISMATCHES, REPRODUCED, VERDICTS, Claim
from replication.claims.findings import WEIGHTS, Finding
from replication.claims.ledger import Ledger
from replication.io import markdown
from replication.papers.catalogue import PAPERS, data_rows, ledger

_HEADINGS = {
    "result": "They change a result",
    "statement": "They narrow a general statement",
    "method": "They would mislead someone who reuses the method",
    "slip": "They are small slips",
    "copy": "They are probably OCR errors",
}
# From the best outcome to the worst.
OUTCOMES = (
    "Reproduced",
    "Reproduced, apart from OCR errors or rounding",
    "Reproduced where it can be tested",
    "A discrepancy that changes no result",
    "A discrepancy that changes a result",
)


@dataclass(frozen=True)
class Listed:
    """A row of a paper's ``exhibits.csv``.

    `main` is ``yes`` if we set out to reproduce it, or else names the part of it that we did.
    """

    paper: str
    name: str
    what: str
    section: str
    claims: str
    made_by: str
    main: str
    note: str

    @property
    def tested(self) -> Ledger:
        """Its claims, with their discrepancies and those that name this exhibit."""
        whole = ledger(self.paper)
        own = whole.select(*self.claims.split())
        found = (f for f in whole.findings if f in own.findings or self.name in f.exhibits)
        return Ledger(own.claims, tuple(found))

    @property
    def outcome(self) -> str:
        """The worst of the `OUTCOMES` that applies."""
        tested = self.tested
        real = [finding for finding in tested.findings if not finding.harmless]
        grave = any(finding.weight == "result" for finding in real)
        applies = (True, tested.findings, tested.count("untestable"), real, grave)
        return [text for text, holds in zip(OUTCOMES, applies, strict=True) if holds][-1]


def listed(paper: str, main: bool = False) -> list[Listed]:
    """A paper's exhibits, or only those that we set out to reproduce."""
    rows = data_rows(f"{paper}/exhibits.csv")
    return [Listed(paper, **row) for row in rows if row["main"] or not main]


def _chapter(paper: str, section: str = "") -> str:
    anchor = f"#{markdown.heading_anchor(section)}" if section else ""
    return f"../notebooks/{paper}.ipynb{anchor}"


def _short(paper: str) -> str:
    """The first author. Rogers alone would be taken for the model of that name."""
    authors = PAPERS[paper].partition(" (")[0]
    return authors if authors.startswith("Rogers") else authors.split()[0].rstrip(",")


def _plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _linked(claim: Claim, page: str = "") -> str:
    return f'<a class="claim-id" href="{page}#{claim.id}">{markdown.escape(claim.id)}</a>'


def _told(finding: Finding) -> str:
    return f"[{PAPERS[finding.paper]}]({_chapter(finding.paper, finding.section)}). {finding.text}"


def _heading(level: str, title: str, name: str) -> str:
    """A heading, with the anchors that it had under its earlier titles."""
    former = (
        row["anchor"] for row in data_rows("former_anchors.csv") if row["discrepancy"] == name
    )
    anchors = "".join(f'<span id="{old}"></span>' for old in former if old != make_id(title))
    return f"{level} {title}\n\n{anchors}"


def _finding(finding: Finding) -> str:
    claims = ledger(finding.paper).belonging_to(finding)
    heading = _heading("###", finding.title, finding.id)
    parts = [f'{heading}<span id="{finding.id}"></span>{_told(finding)}']
    if len(claims):
        listing = claims.markdown(places=True, label=lambda claim: _linked(claim, "claims.html"))
        parts.append(markdown.folded(_plural(len(claims), "claim"), listing))
    return "\n\n".join(parts)


def findings() -> str:
    """Every discrepancy by weight, with its claims folded."""
    parts = []
    for weight, heading in _HEADINGS.items():
        if found := [_finding(each) for each in ledger().findings if each.weight == weight]:
            parts += [_heading("##", heading, weight), *found]
    return "\n\n".join(parts)


def overview() -> str:
    """One line for each discrepancy that changes a result or narrows a statement."""
    rows = (
        [f"[{f.title}](#{f.id})", _short(f.paper), WEIGHTS[f.weight].capitalize()]
        for f in ledger().findings
        if f.weight in ("result", "statement")
    )
    return markdown.table(["Discrepancy", "Paper", "Weight"], rows, numbers=False)


def gravest() -> str:
    """A paragraph on each discrepancy that changes a result."""
    grave = (finding for finding in ledger().findings if finding.weight == "result")
    return "\n\n".join(f"**{finding.title}.** {_told(finding)}" for finding in grave)


def outcome(claims: Ledger, note: str = "") -> str:
    """What became of an exhibit's claims, with a link to each discrepancy."""
    good, untestable = claims.count(*REPRODUCED), claims.count("untestable")
    if good == len(claims):
        every = f"All {good} claims reproduce."
        told = {1: "Its one claim reproduces.", 2: "Both claims reproduce."}.get(good, every)
    elif untestable == len(claims):
        told = "We lack the inputs to test it."
    else:
        lacking = f", and we lack the inputs to test {untestable}" * bool(untestable)
        told = f"We reproduce {good or 'none'} of {_plural(len(claims), 'claim')}{lacking}."
    causes = (f" [{f.title}]({_chapter(f.paper, f.section)})." for f in claims.findings)
    return f"{told} {note}".strip() + "".join(causes)


def _exhibit(row: Listed, brief: bool) -> list[str]:
    name = f"[{row.name}]({_chapter(row.paper, row.section)})" if row.section else row.name
    told = [
        outcome(row.tested, markdown.prose(row.note)) if row.claims else markdown.prose(row.note)
    ]
    if row.made_by and not brief:
        told.append(f"Made from {' and '.join(f'`{x}`' for x in row.made_by.split())}.")
    return [f"{name}. {markdown.prose(row.what)}.", " ".join(told).strip()]


def exhibits(brief: bool = False) -> str:
    """Each paper's tables and figures with their outcome. `brief` keeps only the main ones."""
    parts = []
    for paper, title in PAPERS.items():
        cells = (_exhibit(row, brief) for row in listed(paper, brief))
        heading = f"{'###' if brief else '##'} {title}"
        parts += [heading, markdown.table(["Table or figure", "Outcome"], cells, numbers=False)]
    return "\n\n".join(parts)


def exhibit_counts() -> pd.DataFrame:
    """The number of claims of every table and figure, by verdict."""
    rows = [
        (paper, row.name, row.what, bool(row.main), row.outcome, *map(row.tested.count, VERDICTS))
        for paper in PAPERS
        for row in listed(paper)
        if row.claims
    ]
    return pd.DataFrame(rows, columns=["paper", "exhibit", "subject", "main", "outcome", *VERDICTS])


def _names(rows: list[Listed]) -> str:
    """Such as "Table 5; Figures 4, 5"."""
    kinds: dict[str, list[str]] = {}
    for row in rows:
        kind, _, number = row.name.partition(" ")
        part = "" if row.main == "yes" else f" ({row.main})"
        kinds.setdefault(kind, []).append(number + part)
    return "; ".join(f"{k}{'s' * (len(n) > 1)} {', '.join(n)}" for k, n in kinds.items())


def _outcome_rows() -> Iterator[list[str]]:
    for paper in PAPERS:
        name, main = _short(paper), listed(paper, main=True)
        for text in OUTCOMES:
            if rows := [row for row in main if row.outcome == text]:
                yield [name, _names(rows), text]
                name = ""


def outcomes() -> str:
    """The main exhibits by outcome, in columns that line up as plain text too."""
    rows = [["Paper", "Tables and figures", "Outcome"], *_outcome_rows()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, [":".ljust(width, "-") for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def counts() -> dict[str, pd.DataFrame]:
    """The discrepancies by weight, and the claims by verdict, for each paper."""
    ledgers = {_short(paper): ledger(paper) for paper in PAPERS} | {"All": ledger()}
    weights = {
        name: [sum(f.weight == key for f in claims.findings) for key in WEIGHTS]
        for name, claims in ledgers.items()
    }
    verdicts = {name: list(map(claims.count, VERDICTS)) for name, claims in ledgers.items()}
    meanings = [text[0].upper() + text[1:] for text in WEIGHTS.values()]
    return {
        "discrepancies": pd.DataFrame(weights, pd.Index(meanings, name="Discrepancies")),
        "verdicts": pd.DataFrame(verdicts, pd.Index(VERDICTS, name="Claims")),
    }


def claims() -> str:
    """Every claim, under an anchor for its id and for each id that it replaced."""

    def label(claim: Claim) -> str:
        anchors = "".join(f'<span id="{name}"></span>' for name in (claim.id, *claim.formerly))
        cause = f' <a href="discrepancies.html#{claim.finding}" class="claim-id">(why)</a>'
        return anchors + _linked(claim) + cause * (claim.verdict in MISMATCHES)

    return "\n\n".join(
        f"## {title}\n\n{ledger(paper).markdown(places=True, label=label)}"
        for paper, title in PAPERS.items()
    )
