"""The names that columns go by, and the meaning of one header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from replication.errors import InputError
from replication.io.table.units import BRACKETS, Unit, read_unit, without_period, without_scale


class Rank(IntEnum):
    """Of two columns with one meaning, that of the lower rank is read."""

    MAPPED = 0
    FULL = 1
    SHORT_WITH_UNIT = 2
    SHORT = 3
    # Names from textbooks and databases rank in the order in which they are listed below.
    SOURCE = 4
    WORDY = 100


# Each meaning has three lists of names, with bars between them: full names, short names that an
# unrelated column could also have, and the names used by textbooks, the UN, Eurostat and the Human
# Mortality Database.
_SHARED = {
    "sex": "sex gender | |",
    "age": "age ages agegroup agegroups ageclass agex agerange ageinterval ageband agestart | |"
    " agegrp agegrpstart x",
}
_TABLE = _SHARED | {
    "region": "region regions regionname | area sector residence province state district county"
    " oblast location zone urbanrural | geo",
    "population": "population | pop n | nx nnx kx nkx poptotal exposure exposures personyears",
    "fertility": "fertility fertilityrate fertilityrates asfr | f | fx nfx",
    "death_rate": "deathrate deathrates mortalityrate | | mx nmx asdr centraldeathrate"
    " centraldeathratemx",
    "outmigration_rate": "outmigrationrate outmigrationrates outmigration | |",
    "births": "births | | bx nbx",
    "deaths": "deaths | | dx ndx deathtotal",
    "out_migrants": "outmigrants | |",
    "emigrants": "emigrants | |",
    "emigration_rate": "emigrationrate emigrationrates | |",
    "immigrants": "immigrants | |",
    "survival_probability": "survivalprobability | |",
    "migration_probability": "migrationprobability | |",
    "survival_ratio": "survivalratio | s |",
    "net_migration_rate": "netmigrationrate | netmigration net |",
}
_FLOWS = _SHARED | {
    "origin": "origin originregion regionoforigin | orig from |",
    "destination": "destination destinationregion regionofdestination | dest to |",
    "migrants": "migrants | outmigrants migrations movers moves flow flows |",
    "migration_rate": "migrationrate migrationrates | outmigrationrate rate |",
}
_AS_RATES = {
    "births": "fertility",
    "deaths": "death_rate",
    "out_migrants": "outmigration_rate",
    "emigrants": "emigration_rate",
    "migrants": "migration_rate",
}
_TO = re.compile(r"(?:out[\W_]?)?(migration|migrants)[\W_]*(?:rate[\W_]*)?to(?!tal)[\W_]*(.+)")
# Where the name of a destination ends, and its unit begins.
AFTER_NAME = re.compile(r"[(\[‰]|[ _]per[ _]")
# Two columns of a life table that are easily misread: what each holds, and how to get death rates.
LIFE_TABLE = {
    "lx": (
        "the survivors of a life table, not a population",
        "The death rate is dx / Lx, so give --column population=Lx if the table has both. If not, "
        "dx is the fall in lx, and Lx is about n × (lx − dx/2) in an age group n years wide, and "
        "lx × ex in the open group.",
    ),
    "qx": (
        "probabilities of dying, not death rates",
        "In an age group n years wide, the rate is about qx / (n × (1 − qx/2)). In the open group "
        "it is 1/ex, which qx does not tell. Put these in a column 'death_rate'.",
    ),
}
_QX = re.compile(r"(?<![a-z])n?q[ _]?[({]?x(?![a-z])|^q$|prob.*(?:dying|death)|death.?prob")
# Lx, with a capital, is the years lived.
_LX = re.compile(r"(?<![A-Za-z])l[ _]?[({]?x(?![a-z])|(?i:survivors)")
_FILLER = re.compile(r"\b(?:women|persons?(?![ -]years)|people|a year|per year|in years)\b")


@dataclass(frozen=True)
class Column:
    """A column, with its meaning if it has one. `destination` is that of a migration column."""

    index: int
    header: str
    name: str | None = None
    rank: int = Rank.FULL
    unit: Unit = field(default_factory=Unit)
    destination: str | None = None

    @property
    def title(self) -> str:
        """What messages call it."""
        return repr(self.header[:60]) if self.header else str(self.index + 1)


def life_table_symbol(header: str) -> str:
    """``qx`` for a header of probabilities of dying, ``lx`` for one of survivors, or nothing."""
    if _QX.search(fold(header)):
        return "qx"
    return "lx" if _LX.search(header) else ""


def key(text: str) -> str:
    """A name without case, spacing or punctuation."""
    return "".join(c for c in fold(text) if c.isalnum() or unicodedata.category(c) in ("Mc", "Mn"))


def recipe(topic: str) -> str:
    """A sentence that points to the tutorial, for tables that need rearranging."""
    return f"The book's tutorial, 'Your own data', has a pandas recipe for {topic}."


def fold(text: str) -> str:
    """Text in lower case, with single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def mapped_headers(columns: Mapping[str, str | Sequence[str]]) -> dict[str, str]:
    """Turn the user's ``{meaning: header}`` into the meaning of each header."""
    meanings: dict[str, str] = {}
    for name, headers in columns.items():
        if not any(Vocabulary(flows).recognise(0, str(name)).name for flows in (False, True)):
            raise InputError(
                f"--column: no column means {name!r}. Write the meaning first, as in "
                f"population=ERP, and choose it from {', '.join(_TABLE | _FLOWS)}, "
                "migration_to_<region> and migrants_to_<region>."
            )
        for header in headers if isinstance(headers, list | tuple) else [headers]:
            if meanings.setdefault(" ".join(str(header).split()), name) != name:
                raise InputError(f"--column: {header!r} is given two meanings. Keep one.")
    return meanings


def positions(own: str, headers: Sequence[str]) -> list[int]:
    """Find the user's header, as written or else in any case. ``mx#2`` is the second mx."""
    exact = [i for i, header in enumerate(headers) if header == own]
    found = exact or [i for i, header in enumerate(headers) if fold(header) == fold(own)]
    if not found and (numbered := re.fullmatch(r"(.+?) ?#([1-9]\d{0,3})", own)):
        return positions(numbered[1], headers)[int(numbered[2]) - 1 :][:1]
    return found


class Vocabulary:
    """The headers that a table, or a table of flows, may have. `mapped` adds the user's own."""

    def __init__(self, flows: bool, mapped: Mapping[str, str] | None = None) -> None:
        self.flows, self.mapped = flows, mapped or {}
        self.words: dict[str, tuple[str, int]] = {}
        for name, spellings in (_FLOWS if flows else _TABLE).items():
            full, short, sources = (part.split() for part in spellings.split("|"))
            self.words |= dict.fromkeys(full, (name, Rank.FULL))
            self.words |= dict.fromkeys(short, (name, Rank.SHORT))
            self.words |= {word: (name, Rank.SOURCE + i) for i, word in enumerate(sources)}

    def columns(self, cells: Sequence[str]) -> list[Column]:
        """What each cell of a row would mean as a header."""
        headers = [" ".join(cell.split()) for cell in cells]
        own = {i: header for header in self.mapped for i in positions(header, headers)}
        columns = [
            self._mapped(i, header, self.mapped[own[i]]) if i in own else self.recognise(i, header)
            for i, header in enumerate(headers)
        ]
        keys = {header.casefold() for header in headers}
        # In a textbook's life table, n is the width of an age group and not the population. In a
        # table with the net form's column S, a column X holds the row numbers that R writes.
        spare = {"n"} if keys & {"x", "nx", "nnx", "nmx"} and "s" not in keys else set()
        spare |= {"X"} if "s" in keys else set()
        return [Column(c.index, c.header) if c.header in spare and c.rank else c for c in columns]

    def _mapped(self, index: int, header: str, meaning: str) -> Column:
        meant = self.recognise(index, meaning)
        if meant.name is None:
            # This meaning belongs to the other table: the flows, or the population.
            return self.recognise(index, header)
        unit = meant.unit if meant.unit.stated else read_unit(fold(header))
        return Column(index, header, meant.name, Rank.MAPPED, unit, meant.destination)

    def recognise(self, index: int, header: str) -> Column:
        """What one header means."""
        if len(header) > 300:
            return Column(index, header)
        if header == "Ex" and not self.flows:
            # Ex is exposure, whereas ex in lower case is life expectancy.
            return Column(index, header, "population", Rank.WORDY)
        # The UN writes m(x,n) for nMx.
        text = re.sub(r"\bm ?\(x(?:, ?n)?\)", "mx", fold(header))
        bare = _FILLER.sub(" ", BRACKETS.sub(" ", without_scale(text)))
        if not self.flows and (to := _TO.match(text) or _TO.match(bare)):
            # A region's own name may hold a % or a number.
            name = AFTER_NAME.split(to[2])[0]
            whole = name + without_scale(to[2][len(name) :])
            unit = read_unit(re.sub(rf"to[\W_]*{re.escape(name.strip())}", " ", text, count=1))
            return Column(index, header, f"{to[1]}_to", Rank.FULL, unit, whole)
        for spelling, penalty in ((key(bare), 0), (key(without_period(bare)), Rank.WORDY)):
            if spelling in self.words:
                name, rank = self.words[spelling]
                rank -= rank == Rank.SHORT and spelling != key(text)
                unit = read_unit(text)
                if name in _AS_RATES and unit.per:
                    # "Births (%)" is a distribution, and "births per 1,000" a rate.
                    if unit.per == 100:
                        break
                    name = _AS_RATES[name]
                return Column(index, header, name, rank + penalty, unit)
        return Column(index, header)
