"""A table with our values beside the paper's, as HTML that needs no style sheet."""

import html
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from replication.chapter import grids
from replication.chapter.notes import Note, Notes, is_paired
from replication.claims import printed
from replication.claims.claim import MISMATCHES, Claim
from replication.claims.exhibit import Arrange
from replication.claims.results import Number, Untestable
from replication.figures.curves import with_drawing
from replication.io import markdown

Place = tuple[int, int]
# These spaces are as wide as a digit and as a decimal point.
DIGIT_SPACE, POINT_SPACE = "\u2007", "\u2008"
# A table with more columns of numbers than this is continued below.
_MOST_COLUMNS = 12
_DIFFERS = ' class="differs" style="background-color:#fbd9b5;color:#111"'
_ROW_LABEL = "font-weight:normal;white-space:normal"
_NUMBER = re.compile(r"[−+]?[\d,]+(\.\d+)?|−?∞|–")


@dataclass(frozen=True)
class _Cell:
    text: str
    note: Note | None = None
    lettered: bool = False

    def html(self, decimals: int) -> str:
        serious = self.note is not None and self.note.serious
        text = f"<b>{self.text}</b>" if serious else self.text
        if self.note and self.lettered:
            # Without a width, the letter leaves the digits in line.
            text += f'<sup style="display:inline-block;width:0">{self.note.letter}</sup>'
        if decimals and _NUMBER.fullmatch(self.text):
            own = self.decimals
            text += POINT_SPACE * (own == 0) + DIGIT_SPACE * (decimals - own)
        return f"<td{_DIFFERS * serious}>{text}</td>"

    @property
    def decimals(self) -> int:
        return len(self.text.partition(".")[2]) if _NUMBER.fullmatch(self.text) else 0


@dataclass(frozen=True)
class _Column:
    """A column of the paper's table, as one or two of ours under their headings."""

    labels: list[str]
    parts: dict[str, list[_Cell]]


def _text(text: str) -> str:
    return markdown.prose(text, lambda part: html.escape(part, quote=False))


def _sides(claim: Claim, spec: str) -> tuple[str, str]:
    """Our value and the paper's, with the paper's digits. `spec` may set thousands apart."""

    def typeset(text: str) -> str:
        value = printed.value_of(text)
        grouped = "," in spec and value is not None and math.isfinite(value)
        # A paper may leave out the zero before the decimal point.
        whole = re.sub(r"^(-?)\.(?=\d+$)", r"\g<1>0.", text)
        return _text(markdown.typeset(f"{Decimal(text):,f}" if grouped else whole))

    ours = "–" if isinstance(claim.result, Untestable) else claim.shown
    if isinstance(claim.result, Number):
        ours, longer = (claim.format(claim.result.value, extra) for extra in (0, 1))
        # A value such as 0.925 lies exactly halfway, and rounding it would misstate it.
        halfway = longer.endswith("5") and math.isclose(float(longer), claim.result.value)
        if claim.verdict in MISMATCHES and (ours == claim.published or halfway):
            ours = longer
    return typeset(ours), typeset(claim.published)


def _column(
    values: Sequence[Any], spec: str, claims: Mapping[int, Claim], notes: Notes | None, paired: bool
) -> dict[str, list[_Cell]]:
    ours = [_Cell(grids.cell(value, spec, _text)) for value in values]
    theirs = [_Cell("")] * len(ours)
    for row, claim in claims.items():
        own, paper = _sides(claim, spec)
        own = with_drawing(values[row], own)
        note = notes.of(claim) if notes else None
        if notes is None:
            ours[row] = _Cell(own)
        elif paired:
            ours[row], theirs[row] = _Cell(own, note), _Cell(paper, note, lettered=True)
        elif claim.verdict == "exact":
            ours[row] = _Cell(own)
        else:
            # After a formula, the letter would read as an exponent.
            letter = f"<sup>{note.letter}</sup>" if note else ""
            ours[row] = _Cell(f"{own}<br>Paper{letter}: {paper}", note)
    if notes is None:
        return {"": ours}
    if paired and claims:
        return {"Ours": ours, "Paper": theirs}
    return {"Ours" if paired and any(c.decimals for c in ours) else "": ours}


def _head(corner: str, columns: Sequence[_Column], side: str) -> list[str]:
    rows = []
    for depth in range(len(columns[0].labels)):
        cells = ""
        for labels, group in groupby(columns, lambda column: column.labels[: depth + 1]):  # noqa: B023
            span = sum(len(column.parts) for column in group)
            align = "center" if span > 1 else side
            cells += f'<th align="{align}" colspan="{span}">{_text(labels[-1])}</th>'
        if any(column.labels[depth] for column in columns):
            rows.append(cells)
    if any(any(column.parts) for column in columns):
        rows.append("".join(f'<th align="right">{s}</th>' for c in columns for s in c.parts))
    corners = [""] * (len(rows) - 1) + [corner]
    return [f'<tr><th align="left">{a}</th>{b}</tr>' for a, b in zip(corners, rows, strict=False)]


def _table(frame: pd.DataFrame, columns: Sequence[_Column], paired: bool) -> str:
    written = []
    for column in columns:
        decimals = max(cell.decimals for part in column.parts.values() for cell in part) * paired
        written += [[cell.html(decimals) for cell in part] for part in column.parts.values()]
    # A first level of labels that is shared by several rows becomes a heading above them.
    grouped = frame.index.nlevels > 1 and frame.index.get_level_values(0).has_duplicates
    body, heading = [], ""
    for key, *cells in zip(frame.index, *written, strict=True):
        if grouped and heading != (heading := _text(str(key[0]))):
            body.append(
                f'<tr><th align="left" colspan="{len(cells) + 1}"><b>{heading}</b></th></tr>'
            )
        name = grids.label(key[1:] if grouped else key, ", ", _text)
        body.append(f'<tr><th align="left" style="{_ROW_LABEL}">{name}</th>{"".join(cells)}</tr>')
    side = "right" if paired else "left" if len(columns) < 4 else "center"
    head = _head(grids.corner(frame.droplevel(0) if grouped else frame, _text), columns, side)
    start = f'<tbody align="{side}" style="white-space:{"nowrap" if paired else "normal"}">'
    lines = ['<table class="comparison">', "<thead>", *head, "</thead>", start, *body]
    return "\n".join([*lines, "</tbody>", "</table>"])


def arranged(
    values: pd.DataFrame, placed: Mapping[str, Place], arrange: Arrange | None
) -> tuple[pd.DataFrame, dict[Place, str]]:
    """A table as it is displayed, and the id of the claim in each place that has one."""
    ids = np.full(values.shape, "", dtype=object)
    for name, place in placed.items():
        ids[place] = name
    if arrange:
        # The ids take the same way as the values, and show where that leaves a gap.
        ids = arrange(pd.DataFrame(ids, values.index, values.columns, dtype=object)).to_numpy()
        values = arrange(values).astype(object).mask(pd.isna(ids), "")
    return values, {(i, j): name for (i, j), name in np.ndenumerate(ids) if name in placed}


def comparison(
    frame: pd.DataFrame,
    claims: Mapping[Place, Claim],
    notes: Notes | None,
    specs: Sequence[str],
) -> str:
    """The table, with the claims by their places in it. A scenario has no `notes`."""
    paired, values = is_paired(list(claims.values())), frame.to_numpy()
    columns = []
    for j, (key, form) in enumerate(zip(frame.columns, specs, strict=True)):
        inside = {row: claim for (row, column), claim in claims.items() if column == j}
        parts = _column(list(values[:, j]), form, inside, notes, paired)
        columns.append(_Column(grids.levels(key), parts))
    width = sum(len(column.parts) for column in columns)
    blocks = np.array_split(range(len(columns)), math.ceil(width / _MOST_COLUMNS) if paired else 1)
    return "\n\n".join(_table(frame, [columns[j] for j in block], paired) for block in blocks)


def records(frame: pd.DataFrame, claims: Mapping[Place, Claim]) -> pd.DataFrame:
    """A row for each cell, with our value in full."""
    rows = []
    for (i, j), value in np.ndenumerate(frame.to_numpy()):
        claim, ours = claims.get((i, j)), grids.plain(value)
        if claim or not (pd.isna(ours) or ours == ""):
            labels = (grids.label(key, " / ", str) for key in (frame.index[i], frame.columns[j]))
            printed_side = (claim.published, claim.verdict, claim.id) if claim else ("", "", "")
            rows.append((*labels, ours, *printed_side))
    return pd.DataFrame(rows, columns=["row", "column", "ours", "paper", "verdict", "claim"])
