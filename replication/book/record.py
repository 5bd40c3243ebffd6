"""The claims, discrepancies and remarks as Markdown, for the pages in ``book/``."""

import pandas as pd
from docutils.nodes import make_id

from replication.claims.claim import MISMATCHES, VERDICTS, Claim
from replication.claims.findings import WEIGHTS, Finding
from replication.claims.ledger import Ledger
from replication.io import markdown
from replication.papers.catalogue import PAPERS, ledger, short_name
from replication.papers.data import data_rows

_HEADINGS = {
    "result": "They change a result",
    "statement": "They narrow a general statement",
    "method": "They would mislead someone who reuses the method",
    "slip": "They are small slips",
    "copy": "They are probably OCR errors",
}
_REMARKS = (
    "These are not mismatches. The printed values reproduce, but anyone who interprets them or "
    "reuses the method should know the following."
)


def discrepancies(claims: Ledger, *weights: str) -> list[Finding]:
    """The causes of mismatch with any of these weights, or all of them."""
    found = [finding for finding in claims.findings if not finding.remark]
    return [finding for finding in found if finding.weight in (weights or WEIGHTS)]


def remarks(claims: Ledger) -> list[Finding]:
    """What a reader should know although the claims reproduce."""
    return [finding for finding in claims.findings if finding.remark]


def _told(finding: Finding) -> str:
    section = f"../notebooks/{finding.paper}.ipynb#{markdown.heading_anchor(finding.section)}"
    return f"[{PAPERS[finding.paper]}]({section}). {finding.text}"


def _heading(level: str, title: str, name: str) -> str:
    """A heading, with the anchors that it had under its earlier titles."""
    former = (
        row["anchor"] for row in data_rows("former_anchors.csv") if row["discrepancy"] == name
    )
    anchors = "".join(f'<span id="{old}"></span>' for old in former if old != make_id(title))
    return f"{level} {title}\n\n{anchors}"


def _finding(finding: Finding) -> str:
    def label(claim: Claim) -> str:
        return markdown.id_link(claim.id, "claims.html")

    claims = ledger(finding.paper).belonging_to(finding)
    heading = _heading("###", finding.title, finding.id)
    text = f'{heading}<span id="{finding.id}"></span>{_told(finding)} '
    text += markdown.id_link(finding.id)
    if len(claims):
        count = "1 claim" if len(claims) == 1 else f"{len(claims)} claims"
        text += f"\n\n{markdown.folded(count, claims.markdown(places=True, label=label))}"
    return text


def findings() -> str:
    """Every discrepancy by weight, with its claims folded, and then the remarks."""
    parts = []
    for weight, heading in _HEADINGS.items():
        if found := discrepancies(ledger(), weight):
            parts += [_heading("##", heading, weight), *map(_finding, found)]
    return "\n\n".join([*parts, "## Remarks", _REMARKS, *map(_finding, remarks(ledger()))])


def overview() -> str:
    """One line for each discrepancy that changes a result or narrows a statement."""
    rows = (
        [f"[{f.title}](#{f.id})", short_name(f.paper), WEIGHTS[f.weight].capitalize()]
        for f in discrepancies(ledger(), "result", "statement")
    )
    return markdown.table(["Discrepancy", "Paper", "Weight"], rows, numbers=False)


def gravest() -> str:
    """A paragraph on each discrepancy that changes a result."""
    return "\n\n".join(f"**{f.title}.** {_told(f)}" for f in discrepancies(ledger(), "result"))


def counts() -> dict[str, pd.DataFrame]:
    """The discrepancies by weight, the remarks, and the claims by verdict, for each paper."""
    ledgers = {short_name(paper): ledger(paper) for paper in PAPERS} | {"All": ledger()}
    found, verdicts = {}, {}
    for name, claims in ledgers.items():
        found[name] = [len(discrepancies(claims, weight)) for weight in WEIGHTS]
        found[name].append(len(remarks(claims)))
        verdicts[name] = [claims.count(verdict) for verdict in VERDICTS]
    kinds = [*(f"Discrepancy: {text}" for text in WEIGHTS.values()), "Remark: not a mismatch"]
    return {
        "verdicts": pd.DataFrame(verdicts, pd.Index(VERDICTS, name="Claims")),
        "discrepancies": pd.DataFrame(found, pd.Index(kinds, name="Kind")),
    }


def claims() -> str:
    """Every claim, under an anchor for its id and for each id that it replaced."""

    def label(claim: Claim) -> str:
        text = "".join(f'<span id="{name}"></span>' for name in (claim.id, *claim.formerly))
        text += markdown.id_link(claim.id)
        if claim.verdict in MISMATCHES:
            text += f' <a href="discrepancies.html#{claim.finding}" class="claim-id">(why)</a>'
        return text

    return "\n\n".join(
        f"## {title}\n\n{ledger(paper).markdown(places=True, label=label)}"
        for paper, title in PAPERS.items()
    )
