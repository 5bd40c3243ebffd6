"""Read the UN's World Urbanization Prospects (WUP) 2018: a row per place, a column per year."""

import io
import math
import re
from pathlib import Path
from typing import Any

import pandas as pd
from python_calamine import CalamineWorkbook

from replication.errors import InputError

# The UN numbers its regions and other groups of countries from here on.
FIRST_AGGREGATE = 900


def read_percent_urban(path: Path) -> pd.DataFrame:
    """File F02: percent urban, by UN `code` and `name` (rows) and year (columns)."""
    return _read(path, "F02", "WUP2018-F02-Proportion_Urban.xls", 100)


def read_urban_population(path: Path) -> pd.DataFrame:
    """File F03: urban people in thousands, by UN `code` and `name` (rows) and year (columns)."""
    return _read(path, "F03", "WUP2018-F03-Urban_Population.xls", math.inf)


def countries(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of countries and areas, without regions and other aggregates."""
    return table[table.index.get_level_values("code") < FIRST_AGGREGATE]


def subregions(table: pd.DataFrame) -> dict[int, str]:
    """Each country's subregion by its code. The UN lists countries under their subregion's row."""
    found, heading = {}, ""
    for code, name in table.index:
        if code < FIRST_AGGREGATE:
            found[code] = heading
        else:
            heading = name
    return found


def _first_sheet(path: Path) -> list[list[Any]]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}).") from None
    try:
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
        return list(sheet.to_python(skip_empty_area=False))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        # A damaged workbook can make the library panic, which is no Exception.
        raise InputError(f"{path}: not a readable workbook.") from None


def _read(path: Path, file: str, published: str, highest: float) -> pd.DataFrame:
    rows, cure = _first_sheet(path), f"Give the UN's file {published} as it was published."
    texts = [[" ".join(str(cell).lower().split()) for cell in row] for row in rows]
    top = next((i for i, row in enumerate(texts) if "country code" in row), None)
    if top is None:
        raise InputError(f"{path}: there is no column 'Country code'. {cure}")
    named = re.search(r"pop/db/wup/\S*/(f\d+)", " ".join(c for row in texts[:top] for c in row))
    if named and named[1].upper() != file:
        raise InputError(f"{path}: this is file {named[1].upper()}, and not {file}. {cure}")
    header = texts[top]
    code = header.index("country code")
    name = next((i for i, text in enumerate(header) if "country or area" in text), None)
    years = {
        i: int(text[:4]) for i, text in enumerate(header) if re.fullmatch(r"\d{4}(\.0)?", text)
    }
    if name is None or not years or len(set(years.values())) < len(years):
        raise InputError(f"{path}, row {top + 1}: it needs names, and each year once. {cure}")

    names: dict[int, str] = {}
    values = []
    for number, row in enumerate(rows[top + 1 :], top + 2):
        if all(row[i] == "" for i in (code, *years)):
            continue
        where = f"{path}, row {number}"
        place = int(_number(f"{where}, column 'Country code'", row[code], math.inf))
        if place in names:
            raise InputError(f"{where}: a second row for the code {place}. Delete one.")
        names[place] = str(row[name]).strip()
        values.append([_number(f"{where}, column {y}", row[i], highest) for i, y in years.items()])
    index = pd.MultiIndex.from_arrays([list(names), list(names.values())], names=["code", "name"])
    return pd.DataFrame(values, index, pd.Index(years.values(), name="year")).sort_index(axis=1)


def _number(where: str, cell: Any, highest: float) -> float:
    if isinstance(cell, int | float) and 0 <= cell <= highest:
        return float(cell)
    wanted = "of zero or more" if math.isinf(highest) else f"from 0 to {highest:g}"
    raise InputError(f"{where}: {cell!r} is not a number {wanted}.")
