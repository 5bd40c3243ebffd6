"""Read one sector of a Soviet census: lines of an age, and the men, women and both at that age."""

import re
from pathlib import Path

import numpy as np

from replication.errors import InputError
from replication.io.known_layout import number, text_of
from replication.models.blocks import Array

OLDEST = 100
# The files of 1979 say "100 and over" and "age not stated" in Russian.
_LABELS = {
    **{str(age): age for age in range(OLDEST)},
    **dict.fromkeys(("100+", "100 лет и старше"), OLDEST),
    **dict.fromkeys(("unknown", "возраст не указан"), -2),
    "Total": -1,
}


def read_single_ages(path: Path) -> Array:
    """People of both sexes aged 0, 1, ..., 100 and over. Unknown ages are spread in proportion."""
    people = np.full(OLDEST + 3, np.nan)
    for row, line in enumerate(text_of(path).splitlines(), 1):
        where, words = f"{path}, row {row}", line.split()
        label = " ".join(words[:-3])
        if not words or line.startswith("#") or re.fullmatch(r"\d+-\d+", label):
            continue
        if label not in _LABELS:
            raise InputError(f"{where}: it needs an age, and then the men, the women and both.")
        if not np.isnan(people[_LABELS[label]]):
            raise InputError(f"{where}: a second row for {label!r}. Delete one.")
        people[_LABELS[label]] = number(where, "both", words[-1].replace(",", ""))
    for label, place in _LABELS.items():
        if np.isnan(people[place]):
            raise InputError(f"{path}: there is no row for {label!r}.")
    known, (unknown, total) = people[:-2], people[-2:]
    if not 0 < known.sum() == total - unknown:
        raise InputError(f"{path}: the ages do not add up to the total of {total:,.0f}.")
    return np.asarray(known * total / known.sum())
