"""What a header says besides its name: a denominator, a multiple or a period."""

import re
from dataclasses import dataclass

BRACKETS = re.compile(r"\(.*?(?:\)|$)|\[.*?(?:\]|$)")

_SIZES = {
    **dict.fromkeys(("cent", "hundred", "%"), 100),
    **dict.fromkeys(("thousand", "mille", "mil", "k", "1k", "‰", "o/oo", "0/00"), 1000),
    **dict.fromkeys(("ths", "thous"), 1000),
    **{"10k": 10**4, "100k": 10**5, "lakh": 10**5, "crore": 10**7, "billion": 10**9},
    **dict.fromkeys(("million", "mio", "mln", "mn"), 10**6),
}
_POWER = r"(?:10(?:[ _,.']?0)+|1[ _,.']0(?:[ _,.']?0){2,}|10)(?![ _,.']?\d|\^)"
_PER = re.compile(
    rf"(?:per|/)[ _]*(100k|10k|1k|{_POWER}(?![ _-]*y)|million|thousand|hundred|mille|mil\b|cent"
    r"(?:age)?|person|woman|capita|(?:female|resident|inhabitant|individual|head)\b"
    r"|1\b(?![ _,.']?\d))|(‰|%|o/oo|0/00)"
)
_TIMES = re.compile(rf"[x×*][ _]*({_POWER})")
_MULTIPLE = re.compile(
    r"(?:in[ _]*)?(?:(thousand|million|billion|hundred|lakh|crore|\b(?:mio|ml?n|ths|thous)\b"
    r"|(?<=\()k(?=\)))s?"
    rf"|(?<![\d,.])((?=1(?:[ _,.']?0){{3}}){_POWER}|100?(?='?s)|'?000(?!\d))'?s?)"
)
_COUNTED = {"one": 1, "single": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "ten": 10}
_LENGTHS = {
    "y": 1,
    "mo": 1 / 12,
    "quar": 1 / 4,
    "w": 7 / 365.25,
    "da": 1 / 365.25,
    "dec": 10,
    "quin": 5,
}
_PERIOD = re.compile(
    rf"(?:per |/ ?)?(?<![\d.,–-])\b(\d{{1,2}}(?:\.\d+)?|{'|'.join(_COUNTED)})[ -]?"
    r"(y(?:ear|r)?s?(?:ly)?|months?|weeks?|days?)\b"
    r"|(?:\bper |/ ?)(month|quarter|week|day|decade)\b"
    r"|\b(monthly|quarterly|weekly|daily|decennial|quinquennial)\b"
)
_ANNUAL = re.compile(
    r"\b(?:annual(?:ly|i[sz]ed)?|yearly|(?:per|a) (?:year|yr|annum)|p\.a\b)|/ ?y(?:ea)?r\b"
)
_AVERAGE = re.compile(r"\b(?:average|avg|mean)\b")
_AGES = re.compile(
    r"\b(?:aged? )?\d\d? ?(?:[-–]|to) ?\d\d?\b(?: years)?|\b(?:aged|under|over age) \d+(?: years)?"
    r"|\b\w+[ -]years? (?:age[ -])?(?:groups?|old|and over)|\bper age(?: group| class)?"
)
_YEAR = r"(?:1[6-9]|20|21)\d\d"
_MONTH = r"(?:jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec(?!ade))[a-z]*"
_SPAN = re.compile(
    rf"\b({_YEAR}) *([-–—/,+&]|to|and|through|until| ) *(?:(?:mid|end|{_MONTH})[-. ]*)?"
    rf"({_YEAR}|\d\d)\b"
)
# The day and month of a date, without its year.
_DATE = re.compile(
    rf"(?<=\b{_YEAR})([-/.])\d\d?\1\d\d?\b|\b\d\d?[-/.]\d\d?[-/.](?={_YEAR}\b)"
    rf"|\b\d\d?(?:st|th|\.)? {_MONTH}|\b{_MONTH}\.? \d\d?\b,?"
)
_PLAIN = re.compile(
    rf"\b(?:{_YEAR}|numbers?|no|counts?|totals?|of|in|over|during|for|the|live|mid|period)\b"
)
_HARMLESS = re.compile(
    r"\b(?:persons?(?:[ -]years?)?|people|population|pop|inhabitants|residents|wom[ae]n|females?"
    r"|births|deaths|migrants|rates?|year|[a-ln-z](?! ?\d))\b"
)
# Words that may change a number's size, and so cannot be passed over.
_WEIGHTY = re.compile(
    r"\bper\b|\b(?:times|tens|dozens?|years|yrs|months?|weeks?|days?|decades?|log|ln|cumul\w*)\b"
    r"|\b(?:tsd|tausend|milliers|miles|migliaia|тыс\w*)\b|\bx ?\d|[×*/^] ?\d|\(\W*10+\W*\)"
    # A number of something, as in "5 Jahre" or "1e3".
    r"|(?<![\w-])\d+(?:[ -][^\W\d]|e\d|k\b)"
)
# Periods other than a year whose length is not given as a number.
_VAGUE = re.compile(
    r"\b(?:half|q[1-4]|semesters?|(?:bi|tri)ennial|intercensal|since)\b"
    rf"|\b(?!jan\w*\W+(?:to )?dec|jul\w*\W+(?:to )?jun){_MONTH} ?(?:[-–]|to) ?{_MONTH}"
)
_SO_MANY = re.compile(r"\d ?(?:hundred|thousand|million)")
_SUM = re.compile(r"\b(?:total|sum)\b")
_STEP = re.compile(r"\bper (?:step|period|interval)\b")


@dataclass(frozen=True)
class Unit:
    """What a header says of its numbers.

    Attributes
    ----------
    per
        The number of people that a rate is for, as 1,000 in "per 1,000".
    multiple
        What one counts for, as 1,000 in "thousands".
    times
        A factor as in "x1000", which is a multiple for a count and a denominator for a rate.
    years
        The period that the numbers cover.
    span
        Whether a period such as "2010-2015" or "Q1" is named. Its count may be a sum or a mean.
    straddles
        Whether it is one such as "2010-2011", which may be twelve months or two years.
    per_step
        Whether the numbers are said to be for one step of the projection.
    unread
        The words in brackets that were not understood.
    doubtful
        Whether those may change the numbers' size.
    """

    per: float | None = None
    multiple: float | None = None
    times: float | None = None
    years: float | None = None
    span: bool = False
    straddles: bool = False
    per_step: bool = False
    unread: str = ""
    doubtful: bool = False

    @property
    def stated(self) -> bool:
        """Whether there is a denominator, a multiple or a period."""
        return bool(self.per or self.multiple or self.times or self.years or self.per_step)


def _size(word: str) -> float:
    """The value of a word or a power of ten. Any other word stands for one person."""
    return float(_SIZES.get(word.removesuffix("age"), 10 ** word.count("0")))


def without_scale(text: str) -> str:
    """Text without its denominators and multiples."""
    return _MULTIPLE.sub(" ", _TIMES.sub(" ", _PER.sub(" ", text)))


def without_period(text: str) -> str:
    """Text without periods, years, and words such as "number of"."""
    text = re.sub(r"mid[ -]?year", " ", text.replace("_", " "))
    for pattern in (_PERIOD, _ANNUAL, _STEP, _DATE, _SPAN, _PLAIN):
        text = pattern.sub(" ", text)
    return text


def read_unit(text: str) -> Unit:
    """The unit in a lower-case header, in brackets or not."""
    sizes: list[list[float]] = []
    doubtful = bool(_SO_MANY.search(text))
    for pattern in (_PER, _TIMES, _MULTIPLE):
        sizes.append([_size(match[match.lastindex or 0]) for match in pattern.finditer(text)])
        text = pattern.sub(" ", text)
    text = _AGES.sub(" ", _DATE.sub(" ", text.replace("_", " ")))
    periods = [_length(match) for match in _PERIOD.finditer(text)]
    gaps = [((int(last) - int(first)) % 100, link) for first, link, last in _SPAN.findall(text)]
    span = any(gap > 1 or link in (",", "+", "&", "and") for gap, link in gaps)
    span |= bool(_VAGUE.search(text))
    # An average over five years is a number per year.
    if _ANNUAL.search(text) or (_AVERAGE.search(text) and (span or min(periods, default=0) > 1)):
        doubtful |= bool(_SUM.search(text)) and (span or max(periods, default=0) > 1)
        periods = [1]
    rest = " ".join(BRACKETS.findall(text))
    rest = _HARMLESS.sub(" ", _AVERAGE.sub(" ", without_period(rest)))
    doubtful |= bool(_WEIGHTY.search(rest))
    scales = {(kind, size) for kind, found in enumerate(sizes) for size in found}
    per, times, multiple = (max(found, default=None) for found in sizes)
    return Unit(
        per,
        multiple,
        times,
        years=max(periods, default=None),
        span=span and not periods,
        straddles=not periods and any(gap == 1 and link != "/" for gap, link in gaps),
        per_step=bool(_STEP.search(text)),
        unread=" ".join(re.findall(r"\w+", rest)),
        doubtful=doubtful or len(scales) > 1 or len(set(periods)) > 1,
    )


def _length(match: re.Match[str]) -> float:
    word = match[2] or match[3] or match[4]
    length = next(years for start, years in _LENGTHS.items() if word.startswith(start))
    return length * float(_COUNTED.get(match[1], match[1] or 1))
