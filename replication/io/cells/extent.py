"""Measure an ods workbook before it is loaded, since loading takes memory for every empty cell."""

from typing import IO
from xml.parsers import expat

from replication.errors import InputError

MAX_ODS_CELLS = 20_000_000


def check_extent(source: str, content: IO[bytes]) -> None:
    """Refuse a workbook whose sheets, up to their last filled cells, have too many cells."""
    sheet, earlier, rows, columns, row, column = "", 0, 0, 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, earlier, rows, columns, row, column
        if tag == "table:table":
            sheet, earlier = attributes.get("table:name", ""), earlier + rows * columns
            rows = columns = row = 0
        elif tag == "table:table-row":
            row, column = row + abs(int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                rows, columns = row, max(columns, column)
                if earlier + rows * columns > MAX_ODS_CELLS:
                    raise InputError(
                        f"{source}: the sheet {sheet!r} reaches to row {rows:,} and column "
                        f"{columns:,}, past the limit of {MAX_ODS_CELLS:,} cells for an ods "
                        "workbook. Delete any stray cell there, or save the table as xlsx or CSV."
                    )

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(content)
