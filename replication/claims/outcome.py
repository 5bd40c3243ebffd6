"""How much of an exhibit reproduces, in the words that its caption and every list share."""

from collections.abc import Iterable, Sequence

from replication.claims.claim import REPRODUCED, Claim
from replication.claims.findings import Finding

_COUNTS = "none one two three four five six seven eight nine ten eleven twelve"


def word(count: int) -> str:
    """A small number in words."""
    return dict(enumerate(_COUNTS.split())).get(count, str(count))


def of_cells(claims: Sequence[Claim]) -> str:
    """Such as "20 of 24 cells match."."""
    verdicts = [claim.verdict for claim in claims]
    tested = len(verdicts) - verdicts.count("untestable")
    good = sum(verdict in REPRODUCED for verdict in verdicts)
    if not tested:
        return "We lack the inputs to test its cells." if claims else ""
    if tested == 1:
        text = "The cell matches" if good else "The cell differs"
    elif good in (0, tested):
        every = "Both" if tested == 2 else f"All {tested}"
        text = f"{every} cells {'match' if good else 'differ'}"
    else:
        text = f"{good} of {tested} cells {'matches' if good == 1 else 'match'}"
    if close := verdicts.count("rounding"):
        text += f" ({word(close)} within the rounding of the inputs)"
    return f"{text}{_untested(claims)}."


def of_statements(claims: Sequence[Claim]) -> str:
    """Such as "We confirm both statements in the paper's text."."""
    tested = sum(claim.verdict != "untestable" for claim in claims)
    good = sum(claim.verdict in REPRODUCED for claim in claims)
    if not tested:
        return "We lack the inputs to test what the paper says about it." if claims else ""
    if tested == 1:
        text = f"We {'confirm' if good else 'cannot confirm'} one statement in the paper's text"
    elif good == tested:
        every = "both" if tested == 2 else f"all {word(tested)}"
        text = f"We confirm {every} statements in the paper's text"
    else:
        text = f"We confirm {word(good)} of {word(tested)} statements in the paper's text"
    if tested < len(claims):
        text += " that we can test"
    return f"{text}{_untested(claims)}."


def findings_on(
    exhibit: str, claims: Sequence[Claim], findings: Iterable[Finding]
) -> list[tuple[str, Finding]]:
    """The discrepancies behind these claims of an exhibit, and then the remarks on it, by kind."""
    causes = {claim.finding for claim in claims if not claim.moved}
    found = [each for each in findings if each.id in causes or exhibit in each.exhibits]
    found.sort(key=lambda finding: finding.remark)
    return [("Remark" if finding.remark else "Discrepancy", finding) for finding in found]


def _untested(claims: Sequence[Claim]) -> str:
    count = sum(claim.verdict == "untestable" for claim in claims)
    return f", and we lack the inputs for {word(count)} more" if count else ""
