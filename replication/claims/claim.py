"""One claim: the published value, the computed one, and the verdict."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

from replication.claims import printed
from replication.claims.results import Number, Result, Sentence, Shape, Untestable
from replication.io import markdown

VERDICTS = ("exact", "rounding", "explained", "differs", "untestable")
REPRODUCED, MISMATCHES = VERDICTS[:2], VERDICTS[2:4]
BASES = ("replicated", "rebuilt")
# What is published for a sentence.
HOLDS = "holds"


@dataclass(frozen=True)
class Claim:
    """A number or a testable sentence of a paper.

    Attributes
    ----------
    id
        Its name in the ledger.
    paper
        The paper that makes it.
    where
        Its place in the paper.
    what
        Its subject.
    published
        As printed, without % or thousands separators; ``holds`` for a sentence.
    basis
        ``replicated`` from the paper's inputs, or ``rebuilt`` from the same sources.
    recorded_verdict
        The verdict that the claim is known to get.
    recorded_value
        The stored computed value, for ``explained`` and ``differs``.
    note
        What was tried, or the corrected form.
    finding
        For ``explained`` and ``differs``, the id of the discrepancy that is the cause.
    formerly
        The ids of claims that were merged into this one.
    """

    id: str
    paper: str
    where: str
    what: str
    published: str
    basis: str
    recorded_verdict: str
    recorded_value: str
    note: str
    result: Result
    finding: str = ""
    formerly: tuple[str, ...] = ()

    @cached_property
    def reading(self) -> str | None:
        """The first other interpretation of the paper that gives the printed value."""
        match self.result:
            case Number(readings=numbers):
                fits = {
                    k: printed.agrees(self.published, n.value, n.bound) for k, n in numbers.items()
                }
            case Sentence(readings=sentences):
                fits = {name: sentence.holds for name, sentence in sentences.items()}
            case _:
                fits = {}
        return next((name for name in fits if fits[name]), None)

    @cached_property
    def verdict(self) -> str:
        """``exact``, ``rounding``, ``explained``, ``differs`` or ``untestable``."""
        match self.result:
            case Untestable():
                return "untestable"
            case Sentence(holds=holds) if holds:
                return "exact"
            case Sentence():
                return "explained" if self.reading else "differs"
            case Shape(pattern=pattern):
                # An ellipsis stands for a part that the paper does not state.
                stated = ".*".join(map(re.escape, self.published.split("…")))
                return "exact" if re.fullmatch(stated, pattern) else "differs"
        if printed.agrees(self.published, self.result.value):
            return "exact"
        if printed.agrees(self.published, self.result.value, self.result.bound):
            return "rounding"
        return "explained" if self.reading else "differs"

    @property
    def computed(self) -> float | None:
        """The computed number in the printed unit, if the claim is a number."""
        return self.result.value if isinstance(self.result, Number) else None

    @property
    def measure(self) -> float:
        """The computed number, or for a sentence the figure that decides it. Otherwise NaN."""
        match self.result:
            case Number(value=value) | Sentence(measure=value):
                return value
        return math.nan

    @property
    def bound(self) -> float | None:
        """How far the rounding of the inputs can move the computed number."""
        return self.result.bound if isinstance(self.result, Number) else None

    def format(self, value: float, extra: int = 1) -> str:
        """A value with `extra` more digits than the paper prints."""
        if math.isnan(value):
            return "–"
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
        return f"{value:z.{max(printed.decimals(self.published), 0) + extra}f}"

    def quoted(self, side: str, spec: str = "") -> str:
        """The ``published`` or ``computed`` number, or that of the ``reading``, for prose.

        Without a format it has the printed digits.
        """
        value = float(self.published) if side == "published" else self.measure
        if side == "reading" and isinstance(self.result, Number):
            # The nearest, since a claim that has changed may fit none.
            tried = [reading.value for reading in self.result.readings.values()]
            value = min(tried, key=lambda each: abs(each - float(self.published)))
        return markdown.typeset(format(value, spec) if spec else self.format(value, 0))

    @property
    def shown(self) -> str:
        """The computed side, as text."""
        match self.result:
            case Untestable():
                return ""
            case Sentence(holds=holds):
                return HOLDS if holds else "fails"
            case Shape(pattern=pattern):
                return pattern
        if float(self.result.value).is_integer() and self.published.lstrip("-").isdecimal():
            return self.format(self.result.value, 0)
        # A last digit of 5 would leave open which way the value rounds.
        text = self.format(self.result.value)
        return self.format(self.result.value, 2) if text.endswith("5") else text

    @property
    def evidence(self) -> str:
        """Why the verdict is what it is."""
        parts = []
        match self.result:
            case Untestable(missing=missing, aside=aside):
                parts = [f"Missing: {missing}.", aside]
            case Sentence(measure=measure, meaning=meaning) if meaning and math.isnan(measure):
                parts = ["The quantity that decides it does not exist with these inputs."]
            case Sentence(measure=measure, meaning=meaning) if meaning:
                figure = markdown.typeset(f"{round(measure, 9):z.4g}")
                told = "{}" in meaning
                parts = [meaning.replace("{}", figure) if told else f"{meaning}: {figure}."]
                if self.verdict == "explained":
                    parts.append(f"{self.reading}, it holds.")
            case Number(bound=bound) if self.verdict == "rounding":
                parts = [f"Input rounding allows ±{self.format(bound)}."]
            case Number(readings=readings) if self.verdict != "exact":
                tried = [self.reading] if self.reading else list(readings)
                values = {name: self.format(readings[name].value) for name in tried}
                parts = [f"{name}: {markdown.typeset(text)}." for name, text in values.items()]
        return " ".join(part for part in [*parts, self.note] if part)

    @property
    def current_value(self) -> str:
        """The value to record: six digits for ``explained`` and ``differs``, otherwise nothing."""
        if self.verdict not in MISMATCHES:
            return ""
        return self.shown if isinstance(self.result, Shape) else f"{self.measure:z.5e}"

    @property
    def moved(self) -> str | None:
        """How the claim differs from its stored verdict or value, if it does."""
        if self.verdict != self.recorded_verdict:
            return f"{self.id}: recorded as {self.recorded_verdict}, now {self.verdict}"
        if self.current_value != self.recorded_value:
            was, now = self.recorded_value, self.current_value
            if not was:
                return f"{self.id}: a mismatch needs its value, {now}, in the column 'recorded'"
            # A value on the edge of its sixth digit may round either way on another machine.
            value, current = printed.value_of(was), printed.value_of(now)
            if None in (value, current) or not printed.agrees(
                was, float(now), printed.half_unit(was)
            ):
                return f"{self.id}: recorded with the value {was}, now {now}"
        return None
