"""What a section of the report is made of."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from replication.figures.style import render
from replication.io.output import formatted


@dataclass(frozen=True)
class Table:
    """Formatted cells. The first of each row is its heading."""

    caption: str
    header: list[str]
    rows: list[list[str]]

    @classmethod
    def of(
        cls, caption: str, corner: str, frame: pd.DataFrame, spec: str | Sequence[str]
    ) -> "Table":
        """Format a table of numbers."""
        return cls(caption, *formatted(corner, frame, spec))


@dataclass(frozen=True)
class Picture:
    """A figure as a data address. Unlike inline SVG, it cannot run a script in a name."""

    caption: str
    address: str

    @classmethod
    def of(cls, caption: str, figure: Figure) -> "Picture":
        """Embed a figure."""
        content = base64.b64encode(render(figure, "svg")).decode()
        return cls(caption, f"data:image/svg+xml;base64,{content}")


Part = str | Table | Picture
