"""Read the census counts that Bocquier, Menashe-Oren and Nie published for Africa and Asia."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.papers.data import data_rows
from replication.papers.menashe_oren.inputs import AGES, REFITTED, SECTORS, settings

# The file's `period` is the years that the census question looks back; 3 stands for 2.5.
INTERVALS = (1, 3, 5)
CENSUS = ["country", "year"]
_ALL = 100
_SEXES = {1: "male", 2: "female"}
_AGES = dict(zip([*range(1, 5), *range(8, 21)], AGES.tolist(), strict=True))
_CODES = {"period": INTERVALS, "age2": (*_AGES, _ALL), "sex": (*_SEXES, _ALL)}
_NUMBERS = ("year", "educ", *_CODES, "migrations", "PYAR")
# The file has these two as well, but the paper does not use them.
_UNUSED = ("RW", "NP")
# Inferred from the mix of education: elsewhere the urban regions are the smaller sector.
_MOSTLY_URBAN = (("IQ", 1997), ("MY", 2000), ("ZA", 2001), ("ZA", 2007), ("ZA", 2011))


def read_counts(path: Path) -> pd.DataFrame:
    """Migrants and person-years by census, sex, age, sector and direction.

    Each move is there twice: as an outflow on its origin's person-years, and as an inflow on its
    destination's. `migrants` is NaN where the file has a blank, as it may under age five.
    `size` is the whole census's person-years over its interval.
    """
    listed = {r["census_code"]: r for r in data_rows("menashe_oren/table_a1.csv")}
    listed.pop("")
    rows = _checked(path, _table(path), (*listed, *_UNUSED))
    rows = rows[(rows["educ"] == _ALL) & ~rows["country"].isin(_UNUSED) & (rows["PYAR"] > 0)]
    totals = rows[["sex", "age2"]] == _ALL
    # The four rows of totals hold each sector's person-years twice.
    national = rows["PYAR"].where(totals.all(axis=1)).groupby([rows[c] for c in CENSUS])
    rows = rows.assign(national=national.transform("sum") / 2)[~totals.any(axis=1)]
    _refuse(path, "year", rows["national"] == 0, "names a census that has no rows of totals")
    blank = rows["migrations"].isna() & (rows["age2"] > 1)
    _refuse(path, "migrations", blank, "is blank, as only a count under age five may be")
    other = rows["period"] != rows.groupby(CENSUS)["period"].transform("first")
    _refuse(path, "period", other, "differs from this census's other rows")
    periods = {year: setting.period for setting in settings() for year in setting.years}
    _refuse(path, "year", ~rows["year"].isin(periods), "lies in none of the paper's periods")

    sector = _sectors(path, rows)
    counts = pd.DataFrame(
        {
            "continent": rows["country"].map(lambda code: listed[code]["continent"]),
            "country": rows["country"].map(lambda code: listed[code]["country"]),
            "year": rows["year"].astype(int),
            "period": rows["year"].map(periods),
            "interval": rows["period"].astype(int),
            "sex": rows["sex"].map(_SEXES),
            "age": rows["age2"].map(_AGES),
            "destination": rows["dest"],
            "sector": sector,
            "direction": np.where(rows["dest"] == sector, "in", "out"),
            "migrants": rows["migrations"],
            "person_years": rows["PYAR"],
            "size": rows["national"] / rows["period"],
        }
    )
    for s in settings():
        found = (counts["continent"] == s.continent) & (counts["period"] == s.period)
        if s.continent in REFITTED and not found.any():
            raise InputError(f"{path}: there is no census of {s.name}. Give the whole file.")
    return counts.sort_values(list(counts.columns), ignore_index=True)


def _table(path: Path) -> pd.DataFrame:
    try:
        with path.open("rb") as stream:
            table = pd.read_csv(stream, dtype=str, na_filter=False, skip_blank_lines=False)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}).") from None
    except ValueError as error:
        row = re.search(r"in line (\d+)", str(error))
        where = f"{path}, row {row[1]}" if row else path
        raise InputError(f"{where}: this is not a CSV table in UTF-8.") from None
    for name in ("country", "orig", "dest", *_NUMBERS):
        if name not in table:
            raise InputError(
                f"{path}, row 1: there is no column {name!r}. Give the authors' file "
                "'estimated migration rates.csv' as it was published."
            )
    table.index = pd.RangeIndex(2, len(table) + 2)
    return table[(table != "").any(axis=1)]


def _refuse(path: Path, column: str, bad: "pd.Series[bool]", why: str) -> None:
    if bad.any():
        row = bad.idxmax()
        raise InputError(f"{path}, row {row}, column {column!r}: the cell {why}.")


def _checked(path: Path, table: pd.DataFrame, countries: tuple[str, ...]) -> pd.DataFrame:
    for name in _NUMBERS:
        numbers = pd.to_numeric(table[name], errors="coerce")
        usable = numbers.between(0, np.inf, "left") | ((table[name] == "") & (name == "migrations"))
        _refuse(path, name, ~usable, "is not a number of zero or more")
        table = table.assign(**{name: numbers})
    known = {"country": countries, "orig": SECTORS, "dest": SECTORS, **_CODES}
    for name, codes in known.items():
        why = f"is none of {', '.join(map(str, codes))}"
        _refuse(path, name, ~table[name].isin(codes), why)
    _refuse(path, "dest", table["orig"] == table["dest"], "names the sector of origin")
    return table


def _sectors(path: Path, rows: pd.DataFrame) -> "pd.Series[str]":
    """Whose person-years each row holds. The file has lost the flag that said so."""
    pair = rows.groupby([*CENSUS, "sex", "age2", "dest"])["PYAR"]
    place = pair.rank(method="first")
    _refuse(path, "PYAR", place > 2, "belongs to a flow that has more than two rows")
    mostly_urban = pd.MultiIndex.from_frame(rows[CENSUS]).isin(_MOSTLY_URBAN)
    urban = (pair.transform("size") == 2) & ((place == 1) != mostly_urban)
    return urban.map({True: "urban", False: "rural"})
