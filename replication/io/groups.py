"""Tell a table's regions and sexes apart, and its totals from them."""

import re
from dataclasses import dataclass

from replication.io.headers import key

_TOTAL = re.compile(r"(?:grand|sub)?totals?(?:allages|population)?|all(?:ages|regions)?|sum|σ")
_SEXES = {
    **dict.fromkeys(("female", "females", "f", "women", "woman", "w"), "female"),
    **dict.fromkeys(("male", "males", "m", "men", "man"), "male"),
    **dict.fromkeys(("both", "bothsexes", "persons", "t", "total", "all"), "both"),
}


def is_total(label: str) -> bool:
    """Whether a label is that of a total."""
    return bool(_TOTAL.fullmatch(key(label))) or "total" in re.split(r"[\W_]+", label.casefold())


@dataclass(eq=False)
class Group:
    """One region and sex, with its first row and its number of rows so far."""

    region: str
    sex: str
    row: int
    size: int = 0


class Groups:
    """Numbers each region and sex, which a table may name on their first row only."""

    def __init__(self) -> None:
        self.current: dict[str, str] = {}
        self.found: dict[tuple[str, str], Group] = {}

    def of(self, row: int) -> Group:
        """The group that is named now."""
        region, sex = self.current.get("region", "all"), self.current.get("sex", "")
        sex = _SEXES.get(key(sex), sex)
        return self.found.setdefault((region.casefold(), sex), Group(region, sex, row))

    def without_totals(self) -> list[Group]:
        """The groups to keep. A total is kept only where the table has nothing finer."""
        groups = list(self.found.values())
        groups = [group for group in groups if not is_total(group.region)] or groups
        return [group for group in groups if group.sex != "both"] or groups
