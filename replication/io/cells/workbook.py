"""The cells of a workbook's sheet.

openpyxl reads xlsx, because it can tell percentages and formulas from plain numbers, and needs no
memory for empty cells. calamine reads the other formats.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from replication.errors import InputError, Notice, notify
from replication.io.cells.extent import check_extent
from replication.io.cells.store import (
    HEADER_SEARCH,
    UNSAVED,
    WHOLE,
    Cell,
    Cells,
    Percent,
    Row,
    Scorer,
    as_text,
    collect,
    in_blocks,
)

_ZIP = b"PK\x03\x04"
SIGNATURES = (_ZIP, b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 500_000_000
_MAX_PACKING = 100
# A "strict" xlsx file has other names for its XML namespaces, which openpyxl does not know.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it, and save it again."


@dataclass(frozen=True)
class _Sheet:
    title: str
    visible: bool
    rows: Callable[[], Iterator[Row]]


def plain(value: Any) -> Cell:
    """Any value as a number or as text."""
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, str | bool):
        return str(value)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return str(value)


def workbook_cells(
    source: str, content: bytes, score: Scorer, name: str | None, flag: str
) -> Cells:
    """Read the sheet of this name, or the one visible sheet that holds a table."""
    warnings.filterwarnings("ignore", module=re.escape("openpyxl."))
    try:
        xlsx = content.startswith(_ZIP) and _is_xlsx(source, content)
        sheets = _xlsx_sheets(source, content) if xlsx else _other_sheets(content)
        sheet = _choose(source, sheets, score, name, flag)
        columns = collect(source, in_blocks(source, sheet.rows()))
    except (InputError, MemoryError, Warning, KeyboardInterrupt):
        raise
    except BaseException as error:
        # A damaged workbook can raise almost anything, including a panic in calamine's Rust code.
        raise InputError(
            f"{source}: this workbook is damaged or protected. Save it as xlsx or CSV."
        ) from error
    return Cells(source, f"the sheet {sheet.title!r} of a workbook", *columns, shows_percent=xlsx)


def _is_xlsx(source: str, content: bytes) -> bool:
    """Look into a zipped workbook, and refuse one that would take too much memory."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {member.filename: member.file_size for member in archive.infolist()}
    unpacked = sum(members.values())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_MAX_PACKING * len(content), 20_000_000)):
        raise InputError(
            f"{source}: the workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of 500 MB "
            f"or {_MAX_PACKING} times its size. Save the table as CSV."
        )
    if "content.xml" in members:
        check_extent(source, archive.open("content.xml"))
    return members.keys().isdisjoint(("content.xml", "xl/workbook.bin"))


def _without_strict(content: bytes) -> io.BytesIO:
    """An xlsx file, rewritten with the usual namespaces if it has the strict ones."""
    archive, usual = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    if not any(_STRICT.search(archive.read(name)) for name in books):
        return io.BytesIO(content)
    with zipfile.ZipFile(usual, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return usual


def _choose(
    source: str, sheets: list[_Sheet], score: Scorer, name: str | None, flag: str
) -> _Sheet:
    def titles(some: list[_Sheet]) -> str:
        return ", ".join(repr(sheet.title) + " (hidden)" * (not sheet.visible) for sheet in some)

    def best(sheet: _Sheet) -> int:
        head = islice(sheet.rows(), HEADER_SEARCH)
        with warnings.catch_warnings(action="ignore", category=Notice):
            return max((score([as_text(cell) for cell in cells]) for _, cells in head), default=0)

    if not sheets:
        raise InputError(f"{source}: no sheet could be found in this workbook. Save it as CSV.")
    if name is not None:
        chosen = [sheet for sheet in sheets if sheet.title == name]
    else:
        scores = {sheet: best(sheet) for sheet in sheets if sheet.visible}
        enough = min(WHOLE, max(scores.values(), default=0))
        chosen = [sheet for sheet, points in scores.items() if points >= enough]
        others = [s for s in sheets if s not in chosen and (not s.visible or scores[s] > 2)]
        if len(chosen) == 1 and others:
            notify(
                f"{source}: the sheet {titles(chosen)} was read, and not {titles(others)}. "
                f"{flag} picks another."
            )
    if len(chosen) != 1:
        raise InputError(
            f"{source}: choose one of the sheets {titles(chosen or sheets)} with {flag}."
        )
    return chosen[0]


def _xlsx_sheets(source: str, content: bytes) -> list[_Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(_without_strict(content), read_only=True, data_only=True)
    return [
        _Sheet(sheet.title, sheet.sheet_state == "visible", partial(_xlsx_rows, source, sheet))
        for sheet in book.worksheets
    ]


def _xlsx_rows(source: str, sheet: Any) -> Iterator[Row]:
    """The rows that hold something.

    openpyxl's public iterators make up every empty cell before the last styled one, and give
    either a formula or its result. The parser under them does neither.
    """
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    results = set()

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell: Any = super().parse_cell(element)
            if element.find(FORMULA_TAG) is not None:
                results.add(cell["value"])
                if cell["value"] is None and element.get("t") != "str":
                    cell["value"] = UNSAVED
            return cell

    book = sheet.parent
    with sheet._get_source() as stream:
        parser = Parser(stream, sheet._shared_strings, True, book.epoch, book._date_formats)
        for number, found in parser.parse():
            filled = [ReadOnlyCell(sheet, **c) for c in found if c["value"] not in (None, "")]
            cells: list[Cell] = [""] * max((cell.column for cell in filled), default=0)
            for cell in filled:
                cells[cell.column - 1] = _shown(cell)
            if cells:
                yield number, cells
    marked = parser.row_dimensions.items()
    if hidden := [row for row, marks in marked if marks.get("hidden") in ("1", "true")]:
        notify(
            f"{source}: {len(hidden)} hidden or filtered row(s), from row {hidden[0]} of "
            f"{sheet.title!r}, were read like the others. Delete them if they are not meant."
        )
    if results == {0}:
        notify(f"{source}: every formula gives 0, as if none was ever calculated. {RECALCULATE}")


def _shown(cell: Any) -> Cell:
    value = plain(cell.value)
    # A quoted or escaped % is only a label, and does not scale the number.
    if isinstance(value, float) and "%" in (form := cell.number_format or ""):
        return Percent(value) if "%" in re.sub(r'"[^"]*"|\\.', "", form) else value
    return value


def _other_sheets(content: bytes) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(title: str) -> Iterator[Row]:
        sheet = book.get_sheet_by_name(title)
        top, left = sheet.start or (0, 0)
        for number, cells in enumerate(sheet.to_python(), top + 1):
            if cells.count("") < len(cells):
                yield number, [*[""] * left, *map(plain, cells)]

    return [
        _Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
