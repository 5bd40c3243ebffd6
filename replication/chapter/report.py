"""Say in a few lines why a chapter's last cell fails."""

from collections import Counter
from collections.abc import Sequence

from replication.chapter.agreement import DISAGREEMENT
from replication.claims.claim import Claim
from replication.claims.published import Row

_EXAMPLES = 5


def failure(
    changed: bool, disagreements: Sequence[str], moved: Sequence[Claim], unseen: Sequence[Row]
) -> str:
    """The message, or nothing if the chapter is the replication as it was stored."""
    parts = []
    if changed:
        parts.append(
            "The inputs are no longer the paper's, so this run is a scenario and not a "
            "replication. The tables and figures above follow your inputs."
        )
    if disagreements:
        parts.append(_listed(DISAGREEMENT, disagreements))
    if moved:
        heading = f"The result is not as recorded for {_claims(moved)}"
        if changed or disagreements:
            # After an edit, the single claims are no news.
            parts.append(f"{heading}.")
        else:
            parts.append(_listed(f"{heading}:", [_moved(claim) for claim in moved]))
    if unseen and not changed:
        heading = f"The notebook never showed {_claims(unseen)}:"
        parts.append(_listed(heading, [f"- {row.what} ({row.id})." for row in unseen]))
    return "\n\n".join(parts)


def _claims(claims: Sequence[Claim] | Sequence[Row]) -> str:
    places = Counter(claim.where for claim in claims).most_common()
    spread = [f"{place}: {count}" for place, count in places[:_EXAMPLES]]
    if len(places) > _EXAMPLES:
        spread.append(f"elsewhere: {sum(count for _, count in places[_EXAMPLES:])}")
    return f"{len(claims)} of the paper's claims ({'; '.join(spread)})"


def _moved(claim: Claim) -> str:
    now = f"this run has {claim.shown}" if claim.shown else "this run has no value"
    return f"- {claim.what}. The paper has {claim.published}, and {now} ({claim.moved})."


def _listed(heading: str, lines: Sequence[str]) -> str:
    shown = [heading, *lines[:_EXAMPLES]]
    if len(lines) > _EXAMPLES:
        shown.append(f"- And {len(lines) - _EXAMPLES} more.")
    return "\n".join(shown)
