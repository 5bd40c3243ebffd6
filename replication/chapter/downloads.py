"""The files that the built book offers under each table and figure."""

import io
import os
import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from replication.chapter import grids
from replication.figures import style
from replication.io import markdown, output
from replication.paths import DOWNLOADS_VARIABLE

# The book turns this comment into links, and other viewers show nothing of it.
MARK = re.compile(r"<!-- downloads: (.+) -->")


def as_csv(frame: pd.DataFrame) -> bytes:
    """A table with one row of headings, and its row labels as the first columns."""
    counted = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    depth = 0 if counted else frame.index.nlevels
    names = [name or f"row {i + 1}".removesuffix(" 1") for i, name in enumerate(frame.index.names)]
    header = [*map(str, names[:depth]), *(grids.label(k, ", ", str) or "value" for k in frame)]
    rows = (
        [*(key if depth > 1 else [key] * depth), *map(grids.plain, row)]
        for key, *row in frame.itertuples(name=None)
    )
    stream = io.StringIO()
    output.write_csv(stream, header, rows)
    # The byte-order mark makes spreadsheets read Greek letters and dashes.
    return stream.getvalue().encode("utf-8" if stream.getvalue().isascii() else "utf-8-sig")


def write(folder: Path, name: str, data: pd.DataFrame | None, figure: Figure | None = None) -> str:
    """Write an exhibit's files, and return the comment that stands for their links."""
    folder.mkdir(parents=True, exist_ok=True)
    base = markdown.slug(name)
    stems = (f"{base}-{n}" if n > 1 else base for n in count(1))
    stem = next(stem for stem in stems if not any(folder.glob(f"{stem}.*")))
    files = {} if data is None else {f"{stem}.csv": as_csv(data)}
    if figure is not None:
        files[f"{stem}.svg"] = style.render(figure, "svg")
    for file, content in files.items():
        (folder / file).write_bytes(content)
    return mark(folder, files)


def mark(folder: Path, files: Iterable[str]) -> str:
    """The comment that stands for the links to these files."""
    return f"<!-- downloads: {' '.join(f'{folder.name}/{file}' for file in files)} -->"


def offer(name: str, data: pd.DataFrame | None, figure: Figure | None = None) -> str:
    """As `write` while the book is being built. Otherwise it does nothing."""
    folder = os.environ.get(DOWNLOADS_VARIABLE)
    return write(Path(folder), name, data, figure) if folder else ""
