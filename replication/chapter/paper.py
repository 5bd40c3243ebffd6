"""The printed side of a chapter: it judges what the notebook computes, and keeps the count."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.chapter import agreement, comparison, display, downloads, grids, report
from replication.chapter.notes import Notes
from replication.claims.claim import Claim
from replication.claims.computation import combined, matches
from replication.claims.findings import WEIGHTS
from replication.claims.ledger import Ledger
from replication.claims.published import cells, places
from replication.claims.results import Result, Untestable, as_result
from replication.errors import InputError
from replication.io import markdown
from replication.papers.catalogue import checker

# What a computation raises when changed inputs leave it without an answer.
_NO_ANSWER = (ValueError, LookupError, ArithmeticError)


class Paper:
    """A paper's printed values, against which a notebook checks its own results.

    The verdicts of a table come from the values that the notebook passes. The rounding bounds
    come from the package, since they belong to the printed inputs. ``paper["claim.id"]`` gives
    one claim.

    Parameters
    ----------
    name
        The name of the paper's notebook, such as ``ledent``.
    scenario
        Whether to stamp every figure as a scenario. That also happens by itself if `inputs` are
        not the paper's, or once a table has differed from the stored results.
    inputs
        The notebook's inputs, as the ``Inputs`` of the paper's module. By default, the paper's own.
    """

    def __init__(self, name: str, *, scenario: bool = False, inputs: Any = None) -> None:
        self._checker, self._scenario = checker(name), scenario
        printed = self._checker.printed
        self._changed = inputs is not None and not agreement.same(inputs, printed.inputs)
        self._package = self._checker.on(inputs) if self._changed else printed
        self._shown: dict[str, Claim] = {}
        # A notebook that does not give its inputs cannot be compared with the package.
        self._knows_inputs = inputs is not None
        self._disagreements: dict[tuple[str, ...], list[str]] = {}

    def __getitem__(self, name: str) -> Claim:
        name = self._checker.current_id(name)
        return self._shown.get(name) or self._checker.claim(name, self._result(name))

    @property
    def _judged(self) -> Ledger:
        return Ledger(tuple(self._shown.values()))

    def count(self, *verdicts: str) -> int:
        """The number of claims shown with any of these verdicts, or of all if none is named."""
        return self._judged.count(*verdicts)

    def compare(
        self,
        name: str,
        values: pd.DataFrame,
        *,
        caption: str = "",
        readings: Mapping[str, pd.DataFrame] | None = None,
        spec: str | Mapping[Any, str] = ".2f",
        under: Callable[..., pd.DataFrame] | None = None,
        folded: bool = False,
        layout: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
    ) -> None:
        """Show a table in the paper's layout, with the printed value beside each of ours.

        Parameters
        ----------
        name
            The paper's name for the table, such as "Table 4".
        values
            Our numbers or formulas, under the table's labels. A part of the table will do.
        caption
            A sentence on it. The number of cells that match is added.
        readings
            The table, or part of it, under interpretations of your own, by their names.
        spec
            The format of numbers that the paper does not print, as in `table`.
        under
            Computes the table with the options of another interpretation of the paper. By default
            the package does that.
        folded
            Whether the table opens on a click.
        layout
            Rearranges the cells of `values` for display, if the paper's layout is hard to read.
        """
        rows, exhibit = self._checker.rows, self._package.exhibits.get(name)
        placed, ours = places(rows, name, values), cells(rows, name, values)
        if not placed and not self._changed:
            raise InputError(f"no row and column of this table has a label of the paper's {name}.")
        if layout:
            ids = pd.DataFrame("", values.index, values.columns, dtype=object)
            for key, place in placed.items():
                ids.iloc[place] = key
            moved = np.ndenumerate(layout(ids).to_numpy())
            placed, values = {key: (i, j) for (i, j), key in moved if key in ours}, layout(values)
        words = dict(exhibit.labels) if exhibit else {}
        labelled = values.rename(index=words, columns=words)
        if not placed:
            display.table(labelled, spec, name=name, caption=caption, folded=folded)
            return
        others = {key: cells(rows, name, other) for key, other in (readings or {}).items()}
        if exhibit and (under or (readings is None and self._knows_inputs)):
            others |= self._attempt(lambda: self._package.interpreted(exhibit, under), {})
        if exhibit and self._knows_inputs:
            self._check_cells(name, ours)
        claims = {placed[k]: self._judge(k, v) for k, v in combined(ours, others).items()}
        listed = list(claims.values())
        notes = Notes(listed, lambda key: self._checker.finding(key, "because", "note"))
        remarks = []
        if notes.any() and not comparison.is_paired(listed):
            remarks.append("The paper's entry is shown only where it differs from ours.")
        body = (
            comparison.comparison(labelled, claims, notes, grids.specs(values, spec)),
            notes.footer(*remarks),
            downloads.offer(name, comparison.records(values, claims)),
        )
        display.say(
            grids.captioned(name, f"{caption} {notes.result()}".strip(), *body, folded=folded)
        )

    def statements(self, title: str, *patterns: str, folded: bool = True) -> None:
        """List claims as the package judges them on the notebook's inputs.

        Parameters
        ----------
        title
            The heading of the list.
        *patterns
            Ids, or patterns such as ``figure8.*``. A claim that has been shown is left out. With
            no pattern, the list holds every claim that remains.
        folded
            Whether the list opens on a click.
        """
        for pattern in patterns:
            if not any(matches(name, pattern) for name in self._checker.rows):
                raise KeyError(f"no claim matches {pattern!r}")
        chosen = [name for name in self._checker.rows if matches(name, *patterns or "*")]
        results = {name: self._result(name) for name in chosen if name not in self._shown}
        self.judge(title, results, folded=folded)

    def judge(
        self, title: str, results: Mapping[str, float | Result], *, folded: bool = True
    ) -> None:
        """List single claims, given as results by id, beside what the paper prints."""
        judged = {self._judge(name, as_result(value)).id for name, value in results.items()}
        in_order = (self._shown.get(name) for name in self._checker.rows)
        claims = Ledger(tuple(claim for claim in in_order if claim and claim.id in judged))
        if not claims:
            return
        listing = claims.markdown(places=True)
        if offered := downloads.offer(f"claims {title}", claims.frame()):
            listing += f"\n\n{offered}"
        if folded:
            tally = ", ".join(f"{n} {verdict}" for verdict, n in claims.tally().items())
            listing = markdown.folded(f"{title} ({tally})", listing)
        moved = len(claims.moved())
        changes = f"**Changed:** {moved} of these {len(claims)} differ from the stored results."
        display.say(grids.captioned("" if folded else title, "", listing, changes * bool(moved)))

    def show(
        self,
        figure: Figure,
        name: str,
        caption: str,
        alt: str,
        *,
        basis: str = "replicated",
        data: pd.DataFrame | None = None,
    ) -> None:
        """Like `show`, but stamped as a scenario once the inputs or the model have changed."""
        edited = self._judged.moved() or any(self._disagreements.values())
        changed = self._scenario or self._changed or edited
        display.show(figure, name, caption, alt, basis="scenario" if changed else basis, data=data)

    def check(self, pairs: Mapping[str, tuple[Any, Any]]) -> None:
        """Compare results of the notebook with the package's, as `agree` does, without failing.

        If they differ, later figures are stamped as scenarios, and `verify` reports it.
        """
        for name, pair in pairs.items():
            self._disagreements[name,] = agreement.disagreements({name: pair})

    def findings(self) -> None:
        """Show each discrepancy on the paper's own inputs, gravest first."""
        display.say(
            "\n\n".join(
                f"**[{finding.title}](#{markdown.heading_anchor(finding.section)})** "
                f"({WEIGHTS[finding.weight]}). {finding.text}"
                for finding in self._checker.findings
            )
        )

    def verify(self, pairs: Mapping[str, tuple[Any, Any]] | None = None) -> None:
        """Check the whole chapter, and raise an `AssertionError` that explains any failure.

        Every claim must have been shown, with its stored verdict. Each table that was compared
        must equal the package's on the same inputs.

        Parameters
        ----------
        pairs
            Further results of the notebook and of the package that must agree, as in `agree`.
        """
        self.check(pairs or {})
        differing = [line for lines in self._disagreements.values() for line in lines]
        unseen = [row for name, row in self._checker.rows.items() if name not in self._shown]
        moved = [claim for claim in self._judged if claim.moved]
        if failure := report.failure(self._changed, differing, moved, unseen):
            raise AssertionError(failure)
        agreed = " The notebook's own model agrees with the package." * bool(self._disagreements)
        display.say(f"All {len(self._shown)} claims have their stored verdicts.{agreed}")

    def _check_cells(self, name: str, ours: Mapping[str, Any]) -> None:
        rows = self._checker.rows
        theirs = cells(rows, name, self._attempt(lambda: self._package.table(name), pd.DataFrame()))
        here, there = (
            {(rows[k].row, rows[k].column): side.get(k) for k in ours} for side in (ours, theirs)
        )
        # A table may be shown in parts, and a cell may be run again.
        self._disagreements[name, *ours] = agreement.disagreements({name: (here, there)})

    def _attempt(self, compute: Callable[[], Any], otherwise: Any) -> Any:
        try:
            return compute()
        except _NO_ANSWER:
            if not self._changed:
                raise
            return otherwise

    def _result(self, name: str) -> Result:
        lacking = Untestable("a value under the changed inputs")
        result: Result = self._attempt(lambda: self._package[name], lacking)
        return result

    def _judge(self, name: str, result: Result) -> Claim:
        name = self._checker.current_id(name)
        try:
            claim = self._checker.claim(name, result)
        except InputError:
            # An edit may put words where the paper has a number, or the reverse.
            self._checker.claim(name)
            claim = self._checker.claim(name, Untestable("a value of the paper's kind"))
        self._shown[name] = claim
        return claim
