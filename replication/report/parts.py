"""What a section of the report is made of."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from replication.chapter.downloads import as_csv
from replication.figures import style
from replication.io.output import formatted, spreadsheet_text


def _address(kind: str, content: bytes) -> str:
    """A file inside the page."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _csv_address(frame: pd.DataFrame) -> str:
    # A heading may be a region's name, which a spreadsheet must not run either.
    headings = [spreadsheet_text(str(name)) for name in frame.columns]
    rows = [name and spreadsheet_text(str(name)) for name in frame.index.names]
    return _address("text/csv", as_csv(frame.set_axis(headings, axis=1).rename_axis(rows)))


@dataclass(frozen=True)
class Table:
    """Formatted cells, of which the first in each row is its heading, and the unrounded numbers."""

    caption: str
    header: list[str]
    rows: list[list[str]]
    csv: str

    @classmethod
    def of(
        cls, caption: str, corner: str, frame: pd.DataFrame, spec: str | Sequence[str]
    ) -> "Table":
        """Format a table of numbers."""
        header, rows = formatted(corner, frame, spec)
        return cls(caption, header, rows, _csv_address(frame.rename_axis(index=corner)))


@dataclass(frozen=True)
class Picture:
    """A figure and its numbers as data addresses. Unlike inline SVG, these cannot run a script."""

    caption: str
    svg: str
    csv: str

    @classmethod
    def of(cls, caption: str, figure: Figure) -> "Picture":
        """Embed a figure that has its numbers attached."""
        plotted = style.attached(figure)
        assert plotted is not None
        return cls(
            caption, _address("image/svg+xml", style.render(figure, "svg")), _csv_address(plotted)
        )


Part = str | Table | Picture
