"""Tell which region and sex each record belongs to."""

from dataclasses import dataclass

import numpy as np

from replication.io.table.labels import Labels, combined
from replication.io.table.layout import DESTINATIONS
from replication.io.table.names import key, recipe
from replication.io.table.result import Table
from replication.models.blocks import Array
from replication.models.sexes import SEXES

MAX_REGIONS = 600


@dataclass(frozen=True, eq=False)
class Groups:
    """A table's populations, each of one region and one sex.

    With two sexes in the rates or counts form, the women of every region come first, then the men.
    In the net form each group counts as a region.

    Attributes
    ----------
    codes
        Each record's group.
    regions
        The regions' names.
    sexes
        Each group's sex, which is empty if the table does not say.
    """

    codes: Array
    regions: tuple[str, ...]
    sexes: list[str]

    def __len__(self) -> int:
        return len(self.sexes)

    @property
    def two_sexes(self) -> bool:
        """Whether every region has a group of women and one of men."""
        return len(self) > len(self.regions)

    @property
    def region(self) -> Array:
        """Each record's region."""
        return self.codes % len(self.regions)

    def name(self, group: int) -> str:
        """A group's name, for messages."""
        sex = f" ({self.sexes[group]})" if self.two_sexes else ""
        return f"{self.regions[group % len(self.regions)]!r}{sex}"

    def matching(self, names: list[str]) -> list[int | None]:
        """Each name's region: as written, or else without punctuation and leading zeros."""
        exact = {name.casefold(): i for i, name in enumerate(self.regions)}
        loose: dict[str, int | None] = {}
        for i, name in enumerate(key(region).lstrip("0") for region in self.regions):
            loose[name] = None if name in loose else i
        return [
            exact.get(name.strip().casefold(), loose.get(key(name).lstrip("0"))) for name in names
        ]


def check_sexes(table: Table) -> None:
    """Refuse a sex that is neither female nor male."""
    problem = f"{{}} is not a known name for a sex. Write female or male. {recipe('sex codes')}"
    table.refuse(table.labels["sex"].where(lambda sex: sex not in SEXES), "sex", problem)


def find_groups(table: Table) -> Groups:
    """Number the regions and sexes, and check that the form can take them."""
    size, form = len(table.records), table.layout.form
    region = table.labels.get("region", Labels(np.zeros(size, int), ["all"]))
    sex = table.labels.get("sex", Labels(np.zeros(size, int), [""]))
    if len(region.names) > MAX_REGIONS:
        problem = f"more than the limit of {MAX_REGIONS} regions. Merge some."
        table.refuse(region.codes == MAX_REGIONS, "region", problem)
    if len(sex.names) > 1 or (form == "net" and "sex" in table.labels):
        check_sexes(table)
    if len(sex.names) == 1:
        return Groups(region.codes, tuple(region.names), sex.names * len(region.names))
    if form == "net":
        names = [
            f"{r} {s}" if "region" in table.labels else s for r in region.names for s in sex.names
        ]
        both = Labels(combined((region, sex), size), names).take(np.arange(size))
        return Groups(both.codes, tuple(both.names), [name.split()[-1] for name in both.names])
    if form not in DESTINATIONS:
        table.refuse(sex.codes > 0, "sex", "this form takes one sex. Keep one, or add them up.")
    k = len(region.names)
    codes = sex.where("male".__eq__) * k + region.codes
    for group in np.flatnonzero(np.bincount(codes, minlength=2 * k) == 0):
        problem = (
            f"{region.names[group % k]!r} has no {SEXES[group // k]} rows. Add them, or check its "
            "spelling: every region needs both sexes."
        )
        raise table.error(int((region.codes == group % k).argmax()), "region", problem)
    return Groups(codes, tuple(region.names), [name for name in SEXES for _ in range(k)])
