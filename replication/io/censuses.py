"""Read a country's people by region, and the moves between regions that its censuses counted."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.io.known_layout import first_age, number, rows_of
from replication.models.blocks import Array

STEP, GROUPS = 5, 18
# Statistics New Zealand hides counts under 6, and has a code for people outside any region.
SUPPRESSED, SUPPRESSED_COUNT, NO_REGION = "..C", "2.5", "99"
_SEXES = {"F": 0, "Female": 0, "Females": 0, "M": 1, "Male": 1, "Males": 1}


@dataclass(frozen=True, eq=False)
class Censuses:
    """A country's people and migrants, at ages 0–4 to 85 and over, with women first.

    Attributes
    ----------
    regions
        Names, in the order of the arrays.
    people
        For each year, an array by age, sex and region.
    flows
        For each census year, the people who lived in another region five years earlier: an array
        by age at the census, sex, origin and destination.
    """

    regions: tuple[str, ...]
    people: dict[int, Array]
    flows: dict[int, Array]


# A row's place for messages, and its year, age group, sex, count and one or two regions.
Row = tuple[str, int, str, str, str, tuple[str, ...]]


def tabulate(rows: list[Row], codes: list[str]) -> dict[int, Array]:
    """Add up rows into an array for each year, by age, sex and region (or pair of regions)."""
    arrays: dict[int, Array] = {}
    places, seen = {code: i for i, code in enumerate(codes)}, set()
    for where, year, age, sex, count, regions in rows:
        if sex not in _SEXES or not set(regions) <= places.keys():
            raise InputError(f"{where}: the sex {sex!r} or a region of {regions} is unknown.")
        if (key := (year, first_age(where, "age", age), _SEXES[sex], regions)) in seen:
            raise InputError(f"{where}: a second row for this year, age, sex and region.")
        seen.add(key)
        if year not in arrays:
            arrays[year] = np.zeros((GROUPS, 2, *[len(codes)] * len(regions)))
        cell = (min(key[1] // STEP, GROUPS - 1), key[2], *(places[code] for code in regions))
        arrays[year][cell] += number(where, "count", count)
    return dict(sorted(arrays.items()))


def _censuses(
    path: Path, names: Mapping[str, str], people: list[Row], moves: list[Row]
) -> Censuses:
    counts, flows = tabulate(people, list(names)), tabulate(moves, list(names))
    if len(flows) < 2:
        raise InputError(f"{path}: a test needs the flows of two censuses or more.")
    years = sorted({*flows, *(year - STEP for year in list(flows)[1:])})
    for year in years:
        if year not in counts or not counts[year].all():
            raise InputError(f"{path}: some age, sex or region has no people in {year}.")
    return Censuses(tuple(names.values()), {year: counts[year] for year in years}, flows)


def read_australia(path: Path) -> Censuses:
    """Australia's eight states and territories, from Wiśniowski and Raymer's R workspace."""
    try:
        import rdata
    except ImportError:
        raise InputError(
            f"{path}: reading it needs the package rdata. Install this project's extra 'data'."
        ) from None
    if not path.is_file():
        raise InputError(f"{path}: there is no such file.")
    try:
        with warnings.catch_warnings():
            # It warns that it reads R's tibbles as plain data frames.
            warnings.simplefilter("ignore")
            tables = rdata.read_rda(path)
        people = tables["ERP_pop"][["year", "age", "S", "ERP", "Reg", "state_name"]]
        flows = tables["input_au"][["year", "A", "S", "Flow", "Reg_O", "Reg_D"]]
    except Exception:
        # A damaged file can fail in the decompressor, the parser or the conversion.
        raise InputError(f"{path}: not an R workspace with ERP_pop and input_au.") from None

    def rows(table: pd.DataFrame, name: str, later: int) -> list[Row]:
        found = []
        for i, (year, age, sex, count, *regions) in enumerate(table.astype(str).to_numpy(), 1):
            where = f"{path}, {name}, row {i}"
            year = int(number(where, "year", year)) + later
            found.append((where, year, age, sex, count, tuple(regions)))
        return found

    names = dict(people[["Reg", "state_name"]].astype(str).to_numpy())
    # The file dates each flow by the start of its five years.
    return _censuses(
        path, names, rows(people.iloc[:, :-1], "ERP_pop", 0), rows(flows, "input_au", STEP)
    )


def read_new_zealand(people_file: Path, flows_file: Path) -> Censuses:
    """New Zealand's 16 regions. People who did not state their earlier address are not migrants."""

    def rows(path: Path, year: str, *regions: str) -> tuple[list[Row], dict[str, str]]:
        found, names = [], {}
        columns = (year, "age_grp", "sex", "count", *regions, "rc13desc")
        for where, row in rows_of(path, columns, "cp1252"):
            codes = tuple(row[region] for region in regions)
            if len(set(codes) - {"", NO_REGION}) == len(regions):
                count = SUPPRESSED_COUNT if row["count"] == SUPPRESSED else row["count"]
                when = int(number(where, year, row[year]))
                found.append((where, when, row["age_grp"], row["sex"], count, codes))
                names[row["rc13"]] = row["rc13desc"].removesuffix(" Region")
        return found, names

    people, names = rows(people_file, "year", "rc13")
    moves, _ = rows(flows_file, "census_year", "ur5_rc13", "rc13")
    return _censuses(people_file, names, people, moves)
