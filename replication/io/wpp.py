"""Read people by age from the UN's World Population Prospects (WPP)."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from replication.errors import InputError
from replication.io.known_layout import first_age, number, rows_of

COLUMNS = ("place", "year", "sex", "age", "population")
SEXES, AGES = ("female", "male"), range(0, 101, 5)


def read_countries_by_age(path: Path, codes: Sequence[int], years: Sequence[int]) -> pd.DataFrame:
    """The sum of some countries in WPP 2019's own file of one sex, by age (rows) and year."""
    people: dict[tuple[float, int], list[float]] = {}
    for where, row in rows_of(path, ["country_code", "age", *map(str, years)], delimiter="\t"):
        if (code := number(where, "country_code", row["country_code"])) in codes:
            if (key := (code, first_age(where, "age", row["age"]))) in people:
                raise InputError(f"{where}: a second row for this country and age. Delete one.")
            people[key] = [number(where, str(year), row[str(year)]) for year in years]
    for code, age in product(codes, AGES):
        if (code, age) not in people:
            raise InputError(f"{path}: there is no row for the country code {code}, age {age}.")
    sums = [
        [sum(column) for column in zip(*(people[c, age] for c in codes), strict=True)]
        for age in AGES
    ]
    return pd.DataFrame(sums, pd.Index(AGES, name="age"), list(years))


def read_people_by_age(path: Path, place: str, years: Sequence[int]) -> pd.DataFrame:
    """One place's people of both sexes in a long CSV table, by age (rows) and year."""
    people: dict[tuple[float, float, str], float] = {}
    for where, row in rows_of(path, COLUMNS):
        if row["place"] != place:
            continue
        if None in row:
            raise InputError(f"{where}: it has more cells than the header.")
        age, year, count = (number(where, c, row[c]) for c in ("age", "year", "population"))
        if age not in AGES or row["sex"] not in SEXES:
            raise InputError(f"{where}: ages are 0, 5, ..., 100, and sexes female and male.")
        if (age, year, row["sex"]) in people:
            raise InputError(f"{where}: a second row for this year, sex and age. Delete one.")
        people[age, year, row["sex"]] = count
    for age, year, sex in product(AGES, years, SEXES):
        if (age, year, sex) not in people:
            raise InputError(f"{path}: there is no row for {place}, {year}, {sex}, age {age}.")
    sums = [[sum(people[age, year, sex] for sex in SEXES) for year in years] for age in AGES]
    return pd.DataFrame(sums, pd.Index(AGES, name="age"), list(years))
