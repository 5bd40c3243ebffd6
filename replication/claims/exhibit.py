"""The record of one of a paper's tables or figures. Everything else about it is derived."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from replication.claims.rounding import Rounded
from replication.claims.statements import matches
from replication.models.blocks import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Formats = str | Mapping[Any, str]
Arrange = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Interpretation:
    """Another way to understand the paper, as options for the function of an exhibit.

    It is tried for the claims whose ids match a pattern in `only`. Spaces separate the patterns.
    """

    name: str
    options: Mapping[str, Any]
    only: str = "*"

    def among(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a table's cells, by id, for which it is tried."""
        return {name: cell for name, cell in cells.items() if matches(name, *self.only.split())}


@dataclass(frozen=True)
class Part:
    """One piece of a table that is shown in several. The fields are those of an `Exhibit`."""

    caption: str
    arrange: Arrange | None = None
    formats: Formats = ".2f"


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A table or a figure of a paper.

    Attributes
    ----------
    name
        The paper's name for it. Its cells are the rows of ``published.csv`` that have this name
        in ``where``, and the labels of the computed table in ``row`` and ``column``.
    what
        Its subject, for the list of exhibits. It is the caption too, unless one is given.
    compute
        ``compute(inputs, **options)`` is the package's table, or the numbers of a figure. The
        notebook must arrive at the same, under the same labels.
    batch
        A quicker way to the rounding bounds of a slow table. ``batch(many_inputs, **options)``
        gives its numbers for each of them, as an array [inputs, row, column].
    caption
        Markdown, in which the notebook fills fields such as ``{year}``.
    labels
        The words to display for some labels of the rows and columns.
    formats
        The format of the numbers that the paper does not print, or one for each displayed column,
        with the key ``""`` for the others.
    arrange
        Selects and moves cells for display. It must go by their labels, and may leave gaps.
    continued
        Further parts, if the table is too large to show at once.
    interpretations
        What to try for a cell that does not reproduce.
    rounded
        Its rounded inputs, if they are not those of the whole paper. ``EXACT`` if it has none.
    draw
        Draws a figure from what the notebook passes.
    alt
        A description of the figure for readers who cannot see it.
    basis
        What the figure rests on, as in ``show``.
    claims
        Patterns for the ids of the paper's statements about it, separated by spaces.
    main
        Whether we set out to reproduce it.
    note
        What the list of exhibits should add to its outcome.
    section
        The chapter's heading that stands for it, if it has no table or picture of its own.
    listed
        False for a part of another exhibit, or for numbers that stand in the paper's text.
    """

    name: str
    what: str
    compute: Callable[..., pd.DataFrame] | None = None
    caption: str = ""
    labels: Mapping[Any, str] = field(default_factory=dict)
    formats: Formats = ".2f"
    arrange: Arrange | None = None
    continued: Sequence[Part] = ()
    interpretations: Sequence[Interpretation] = ()
    rounded: Rounded | None = None
    draw: "Callable[..., Figure] | None" = None
    alt: str = ""
    basis: str = "replicated"
    claims: str = ""
    main: bool = False
    note: str = ""
    section: str = ""
    listed: bool = True
    batch: Callable[..., Array] | None = None

    @property
    def parts(self) -> list[Part]:
        """The pieces in which a table is shown."""
        first = Part(self.caption or f"{self.what}.", self.arrange, self.formats)
        return [first, *self.continued]

    @property
    def shown(self) -> bool:
        """Whether the chapter shows it under its name."""
        return not self.section and bool(self.compute or self.draw or self.caption)
