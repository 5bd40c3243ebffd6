"""A labelled table as Markdown."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import pandas as pd

from replication.claims.results import Number, Shape, Untestable
from replication.figures.curves import with_drawing
from replication.io import markdown
from replication.io.output import number


def captioned(name: str, caption: str, *body: str, folded: bool = False) -> str:
    """A name in bold with its caption, and what follows them. A `folded` body opens on a click."""
    heading = f"**{name}.** {caption}" if name else caption
    rest = "\n\n".join(part for part in body if part)
    if folded:
        rest = markdown.folded(f"Show {name or 'the table'}", rest)
    return "\n\n".join(part for part in (heading.strip(), rest) if part)


def anchored(name: str, text: str) -> str:
    """A caption with its exhibit's anchor, to which a link such as ``#table-1`` leads."""
    return f'<span id="{markdown.slug(name)}"></span>{text}' if name else text


def specs(frame: pd.DataFrame, spec: str | Mapping[Any, str]) -> list[str]:
    """The format of each column."""
    if isinstance(spec, str):
        return [spec] * len(frame.columns)
    return [spec.get(name, spec.get("", ".2f")) for name in frame.columns]


def plain(value: Any) -> Any:
    """The number or the text in a cell, which may hold a claim's result."""
    match value:
        case Number():
            return value.value
        case Shape():
            return value.pattern
        case Untestable():
            return None
    return value


def cell(value: Any, spec: str, escape: Callable[[str], str] = markdown.prose) -> str:
    """A cell's markup. A dash stands for a missing value."""
    content = plain(value)
    if pd.isna(content):
        return "–"
    if isinstance(content, Real):
        return markdown.typeset(number(float(content), spec))
    return with_drawing(value, escape(str(content)))


def levels(key: object) -> list[str]:
    """The parts of a row's or a column's label."""
    return [str(level) for level in (key if isinstance(key, tuple) else (key,))]


def label(key: object, between: str, escape: Callable[[str], str] = markdown.prose) -> str:
    """The parts of a label that are not empty, joined."""
    return between.join(escape(level) for level in levels(key) if level)


def corner(frame: pd.DataFrame, escape: Callable[[str], str] = markdown.prose) -> str:
    """The heading of the rows' labels."""
    return label(tuple(name for name in frame.index.names if name), ", ", escape)


def grid(frame: pd.DataFrame, forms: Sequence[str]) -> str:
    """The cells under the frame's labels. A column's levels stand one above the other."""
    header = [corner(frame), *(label(key, "<br>") for key in frame.columns)]
    rows = ([label(key, ", "), *map(cell, row, forms)] for key, *row in frame.itertuples(name=None))
    return markdown.table(header, rows)
