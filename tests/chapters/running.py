"""Run a chapter in this process, and keep what it shows."""

import re
from dataclasses import dataclass, field
from functools import cache
from unittest import mock

import nbformat
import numpy as np
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from replication.chapter import display, downloads
from replication.paths import ROOT

NOTEBOOKS = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))
_TABLE = re.compile(
    r"(?:<span.*?</span>)?\*\*(.+?)\.\*\* ?.*?\n\n(\|.*\||<table.*</table>)", re.DOTALL
)


@dataclass
class Run:
    namespace: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)
    tables: dict = field(default_factory=dict)
    said: list = field(default_factory=list)
    # The numbers that each table and figure offers as a file.
    data: dict = field(default_factory=dict)
    # By the cell's place, counted from the end: -1 is the last.
    failures: dict = field(default_factory=dict)


def cells_of(name, kind=None):
    cells = nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4).cells
    return [cell for cell in cells if kind in (None, cell.cell_type)]


def tags(cell):
    return set(cell.metadata.get("tags", []))


@cache
def run_chapter(name, skip=frozenset(), edits=(), **parameters):
    """Run the cells that have no tag in `skip`, with these values in the cell of parameters.

    Each of the `edits` is a pair of texts. The first occurs once in the code, and is replaced.
    """
    run = Run()

    def picture(figure, label, alt):
        assert label not in run.figures
        run.figures[label] = figure

    def publish(data, metadata=None):
        run.said.append(data["text/markdown"])
        if named := _TABLE.match(data["text/markdown"]):
            run.tables[named[1]] = run.tables.get(named[1], "") + named[2]

    def offer(label, data, figure=None):
        run.data[label] = data
        return ""

    cells = cells_of(name, "code")
    for old, new in edits:
        assert sum(cell.source.count(old) for cell in cells) == 1, old
        for cell in cells:
            cell.source = cell.source.replace(old, new)
    with (
        mock.patch.multiple(display, _picture=picture, _publish=publish),
        mock.patch.object(downloads, "offer", offer),
    ):
        for place, cell in enumerate(cells, -len(cells)):
            if tags(cell) & skip:
                continue
            source = cell.source
            for key, value in parameters.items() if "parameters" in tags(cell) else ():
                source, count = re.subn(rf"(?m)^{key} = [^#\n]+", f"{key} = {value!r}  ", source)
                assert count == 1, key
            try:
                exec(compile(source, f"{name}, cell {place}", "exec"), run.namespace)
            except Exception as error:
                if not (parameters or edits or skip):
                    raise
                run.failures[place] = error
    return run


def plotted(figure):
    """Every coordinate and word inside a figure's panels."""
    numbers, words = [np.zeros(0)], []
    for artist in (a for panel in figure.axes for a in panel.get_children()):
        if isinstance(artist, Line2D):
            numbers.append(artist.get_xydata())
        elif isinstance(artist, Collection):
            numbers += [artist.get_offsets(), *(path.vertices for path in artist.get_paths())]
        elif isinstance(artist, Patch):
            numbers.append(artist.get_patch_transform().transform(artist.get_path().vertices))
        elif isinstance(artist, Text):
            words.append(artist.get_text())
    return np.concatenate([np.ravel(part) for part in numbers]).round(9).tobytes(), words


def assert_follows(name, unchanged, checked=True):
    """With half the migration, all but `unchanged` change, and only the closing check fails."""
    before, after = run_chapter(name), run_chapter(name, migration_factor=0.5)
    assert list(after.failures) == [-1] * checked, after.failures
    assert not checked or isinstance(after.failures[-1], AssertionError)
    assert set(after.figures) == set(before.figures) and set(after.tables) == set(before.tables)
    same = {
        key for key, old in before.figures.items() if plotted(old) == plotted(after.figures[key])
    }
    same |= {key for key, old in before.tables.items() if old == after.tables[key]}
    assert same == set(unchanged)
