"""The printed side of a chapter: it judges what the notebook computes, and keeps the count."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from replication.chapter import agreement, comparison, display, downloads, grids, report
from replication.chapter.notes import Notes, further_notes
from replication.claims import outcome
from replication.claims.claim import Claim
from replication.claims.exhibit import Exhibit
from replication.claims.findings import standing
from replication.claims.ledger import Ledger, as_listed
from replication.claims.published import cells, places, with_former_labels
from replication.claims.results import Result, Untestable, as_result, with_readings
from replication.claims.statements import matches
from replication.claims.study import Results
from replication.errors import InputError
from replication.io import markdown
from replication.papers.catalogue import study

# What a computation raises when changed inputs leave it without an answer.
_NO_ANSWER = (ValueError, LookupError, ArithmeticError)
_SCENARIO = "*This run is a scenario, so it is not compared with the paper.*"
_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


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
        Whether to show every exhibit as a scenario. That also happens by itself if `inputs` are
        not the paper's, or once a result of the notebook has differed from the package's.
    inputs
        The notebook's inputs, as the ``Inputs`` of the paper's module. By default, the paper's own.
    """

    def __init__(self, name: str, *, scenario: bool = False, inputs: Any = None) -> None:
        self._study, self._scenario = study(name), scenario
        printed = self._study.results
        self._changed = inputs is not None and not agreement.same(inputs, printed.inputs)
        self._package = Results(self._study, inputs) if self._changed else printed
        self._shown: dict[str, Claim] = {}
        self._shown_under: dict[str, str] = {}
        # A notebook that does not give its inputs cannot be compared with the package.
        self._knows_inputs = inputs is not None
        self._disagreements: dict[tuple[str, ...], list[str]] = {}

    def __getitem__(self, name: str) -> Claim:
        name = self._study.current_id(name)
        return self._shown.get(name) or self._study.claim(name, self._result(name))

    def exhibit(self, name: str, values: Any = None, *more: Any, **fields: Any) -> None:
        """Show one of the paper's tables or figures, and say whether it agrees with the paper.

        A table has the printed value beside each of ours, unless this run is a scenario.

        Parameters
        ----------
        name
            The paper's name for it, such as "Table 4".
        values
            The notebook's results, under the same labels as the package's. If the two differ,
            `verify` reports it. By default, the package's own results are shown.
        *more
            Whatever else a figure draws.
        **fields
            Values that the caption quotes, such as ``year=2000``.
        """
        record = self._study.exhibit(name)
        if record is None or not record.shown:
            names = ", ".join(each.name for each in self._study.exhibits if each.shown)
            raise InputError(f"there is no exhibit {name!r}. Choose from {names}.")
        if values is None:
            values = self._package.table(name)
        elif record.compute:
            theirs = self._attempt(lambda: self._package.table(name), None)
            self.check({name: (values, theirs)} if theirs is not None else {})
        if record.draw:
            caption = f"{_filled(record.parts[0].caption, fields)} {self._outcome(record)}"
            figure = record.draw(values, *more)
            self.show(figure, name, caption.strip(), record.alt, basis=record.basis)
            return
        results = cells(self._study.rows, name, values)
        if results:
            others = self._attempt(lambda: self._package.interpreted(record), {})
            results = with_readings(results, others)
        self._table(record, values, results, fields)

    def statements(self, title: str, *patterns: str, folded: bool = True) -> None:
        """List claims as the package judges them on the notebook's inputs.

        Parameters
        ----------
        title
            The heading of the list.
        *patterns
            Ids, or patterns such as ``figure8.*``. A claim that a table or another list has shown
            is left out. With no pattern, the list holds every claim that remains.
        folded
            Whether the list opens on a click.
        """
        for pattern in patterns:
            if not any(matches(name, pattern) for name in self._study.rows):
                raise KeyError(f"no claim matches {pattern!r}")
        results = {}
        for name in self._study.rows:
            if matches(name, *patterns or "*") and self._shown_under.get(name, title) == title:
                results[name] = self._result(name)
        self.judge(title, results, folded=folded)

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
        if self._is_scenario or self._judged.moved():
            basis = "scenario"
        display.show(figure, name, caption, alt, basis=basis, data=data)

    def check(self, pairs: Mapping[str, tuple[Any, Any]]) -> None:
        """Compare results of the notebook with the package's, as `agree` does, without failing.

        If they differ, later exhibits are shown as scenarios, and `verify` reports it.
        """
        for name, pair in pairs.items():
            self._disagreements[name,] = agreement.disagreements({name: pair})

    def findings(self) -> None:
        """Show each discrepancy on the paper's own inputs, gravest first, and then the remarks."""
        paragraphs = []
        for finding in sorted(self._study.findings, key=lambda finding: finding.remark):
            section = markdown.heading_anchor(finding.section)
            paragraphs.append(
                f'<span id="{finding.id}"></span>**[{finding.title}](#{section})** '
                f"({standing(finding)}). {finding.text} {markdown.id_link(finding.id)}"
            )
        display.say("\n\n".join(paragraphs))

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
        unseen = [row for name, row in self._study.rows.items() if name not in self._shown]
        moved = [claim for claim in self._judged if claim.moved]
        if failure := report.failure(self._changed, differing, moved, unseen):
            raise agreement.CheckFailed(failure)
        text = f"All {len(self._shown)} claims have their stored verdicts."
        if self._disagreements:
            text += " The notebook's own model agrees with the package."
        display.say(text)

    def count(self, *verdicts: str) -> int:
        """The number of claims shown with any of these verdicts, or of all if none is named."""
        return self._judged.count(*verdicts)

    @property
    def _judged(self) -> Ledger:
        return Ledger(tuple(self._shown.values()))

    @property
    def _is_scenario(self) -> bool:
        return self._scenario or self._changed or any(self._disagreements.values())

    def _table(
        self,
        record: Exhibit,
        values: pd.DataFrame,
        results: Mapping[str, Result],
        fields: Mapping[str, Any],
        folded: bool = False,
        placed: Mapping[str, comparison.Place] | None = None,
    ) -> None:
        """Judge a table's cells, and show each of its parts."""
        placed = places(self._study.rows, record.name, values) if placed is None else placed
        parts = [comparison.arranged(values, placed, part.arrange) for part in record.parts]
        claims = {
            name: self._judge(name, results[name], record.name)
            for _, ids in parts
            for name in ids.values()
        }
        notes = None if self._is_scenario else Notes(list(claims.values()), self._study)
        for number, (part, (frame, ids)) in enumerate(zip(record.parts, parts, strict=True)):
            caption = _filled(part.caption, fields)
            if claims and notes is None:
                caption += f" {_SCENARIO}"
            elif number == 0:
                caption += f" {self._outcome(record, notes)}"
            inside = {place: claims[name] for place, name in ids.items()}
            specs = grids.specs(frame, part.formats)
            labelled = frame.rename(index=record.labels, columns=record.labels)
            if inside:
                body = [comparison.comparison(labelled, inside, notes, specs)]
                body.append(notes.footer(list(inside.values())) if notes else "")
                data = comparison.records(labelled, inside)
            else:
                body, data = [grids.grid(labelled, specs)], labelled
            body.append(downloads.offer(record.name, data))
            text = grids.captioned(record.name, caption.strip(), *body, folded=folded)
            display.say(grids.anchored(record.name, text) if number == 0 else text)

    def _outcome(self, record: Exhibit, notes: Notes | None = None) -> str:
        """How much of an exhibit reproduces and why the rest does not, and then any remark."""
        if self._is_scenario:
            return ""
        _, statements = self._study.claims_on(record)
        said = [self[name] for name in statements]
        sentences = [
            notes.result() if notes else "",
            outcome.of_statements(said),
            further_notes(self._study, record.name, said),
        ]
        return " ".join(sentence for sentence in sentences if sentence)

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

    def _judge(self, name: str, result: Result, under: str) -> Claim:
        name = self._study.current_id(name)
        try:
            claim = self._study.claim(name, result)
        except InputError:
            # An edit may put words where the paper has a number, or the reverse. If the published
            # row is itself at fault, the package's own result raises the error again.
            self._study.claim(name)
            claim = self._study.claim(name, Untestable("a value of the paper's kind"))
        self._shown[name], self._shown_under[name] = claim, under
        return claim

    # The notebooks of earlier releases call the two methods below.

    def judge(
        self, title: str, results: Mapping[str, float | Result], *, folded: bool = True
    ) -> None:
        """List single claims, given as results by id, beside what the paper prints."""
        judged = {self._judge(name, as_result(value), title).id for name, value in results.items()}
        in_order = (self._shown.get(name) for name in self._study.rows)
        claims = Ledger(tuple(claim for claim in in_order if claim and claim.id in judged))
        if not claims:
            return
        listing = claims.markdown(places=True)
        if offered := downloads.offer(f"claims {title}", as_listed(claims)):
            listing += f"\n\n{offered}"
        if folded:
            tally = ", ".join(f"{n} {verdict}" for verdict, n in claims.tally().items())
            listing = markdown.folded(f"{title} ({tally})", listing)
        changes = ""
        if moved := len(claims.moved()):
            changes = f"**Changed:** {moved} of these {len(claims)} differ from the stored results."
        display.say(grids.captioned("" if folded else title, "", listing, changes))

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
        """Like `exhibit`, for a table or part of one under the labels of an earlier release.

        `readings` has the table under interpretations of your own, by their names. `under`
        computes it with the options of the paper's interpretations. `layout` rearranges it.
        """
        rows = with_former_labels(self._study.rows, self._study.folder / "former_labels.csv")
        placed, ours = places(rows, name, values), cells(rows, name, values)
        if not placed and not self._changed:
            raise InputError(f"no row and column of this table has a label of the paper's {name}.")
        record = self._study.exhibit(name) or Exhibit(name, "")
        others = {key: cells(rows, name, other) for key, other in (readings or {}).items()}
        if under:
            for other in record.interpretations:
                table = self._attempt(partial(under, **other.options), pd.DataFrame())
                others[other.name] = other.among(cells(rows, name, table))
        if record.compute and self._knows_inputs:
            if readings is None and under is None:
                others = self._attempt(lambda: self._package.interpreted(record), {})
            pair = ours, {key: self._result(key) for key in ours}
            self._disagreements[name, *ours] = agreement.disagreements({name: pair})
        shown = replace(record, caption=caption or " ", formats=spec, arrange=layout, continued=())
        self._table(shown, values, with_readings(ours, others), {}, folded, placed)


def _filled(caption: str, fields: Mapping[str, Any]) -> str:
    """A caption with its fields. Other braces belong to its mathematics."""

    def fill(match: re.Match[str]) -> str:
        name, spec = match.groups("")
        return format(fields[name], spec) if name in fields else match[0]

    return _FIELD.sub(fill, caption)
