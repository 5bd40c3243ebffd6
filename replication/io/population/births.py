"""Say how the births of a table of one sex, or of both sexes together, were counted."""

import re

from replication.errors import notify
from replication.io.population.annual import USUAL_SEX_RATIO
from replication.io.population.grid import Grid
from replication.io.table.names import fold
from replication.models.blocks import Array
from replication.models.net import share_of_births

_WOMEN = re.compile(
    r"wom[ae]n|female|mother|femme|frau|mujer|mulher|donn[ae]|vrouw|kvinn|kadın|женщин"
)
_MEN = re.compile(r"(?<![a-z])(?:men|males?)(?![a-z])")
_DAUGHTERS = re.compile(r"daughter|girl|female.birth")


def notify_births(grid: Grid, children: Array, birth_share: float | None) -> None:
    """State the children per woman. `children` holds each region's sum of the table's fertility."""
    sex = _sex(grid)
    per_woman = _evidence_of_rates_per_woman(grid, sex)
    # Rates per woman must not be applied to men too, so a share of 1 does not end that notice.
    if birth_share is not None and not (birth_share == 1 and per_woman):
        return
    share = share_of_births(USUAL_SEX_RATIO, "male" if sex == "male" else "female")
    counted = "every birth was counted as joining this population"
    if sex in ("female", "male"):
        kind = "daughters" if sex == "female" else "sons"
        counted = f"the table is {sex} only, and every birth was counted among the {kind}"
        condition = "the births are of both sexes"
    elif grid.table.layout.form == "counts":
        condition = "it holds only women and the births are of both sexes"
    else:
        condition = "the rates are per woman and count both boys and girls"
    notify(
        f"{grid.table.source}: {counted}, which implies {_span(children / share)} children per "
        f"{'man' if sex == 'male' else 'woman'}. If {condition}, give --birth-share {share:.3f}, "
        f"which makes that {_span(children)}. {per_woman or 'If not, give --birth-share 1.'}"
    )


def _sex(grid: Grid) -> str:
    """The table's sex, from its column or else from the header of the population."""
    sex = grid.groups.sexes[0]
    words = fold(sex or grid.table.layout.numbers[0].header)
    if _WOMEN.search(words):
        return "both" if _MEN.search(words) else "female"
    return sex


def _evidence_of_rates_per_woman(grid: Grid, sex: str) -> str:
    """A sentence on what shows that the rates are per woman, unless the people are women."""
    table, fertility = grid.table, grid.table.layout.numbers[1]
    header = fold(fertility.header)
    if fertility.name != "fertility" or sex == "female" or _DAUGHTERS.search(header):
        return ""
    if _WOMEN.search(header) or (sex == "both" and re.search("asfr|age.specific", header)):
        return f"The header {fertility.title} says that they are per woman."
    for row, text, _ in table.remarks():
        if re.search(r"per [\d,. ]*wom[ae]n", fold(text)) and not _DAUGHTERS.search(fold(text)):
            return f"Row {row} says that they are per woman."
    return ""


def _span(values: Array) -> str:
    lowest, highest = f"{values.min():.2f}", f"{values.max():.2f}"
    return lowest if lowest == highest else f"{lowest} to {highest}"
