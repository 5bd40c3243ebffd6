"""Markdown tables, which look right in JupyterLab, on the web and in the PDF alike."""

import re
from collections.abc import Iterable, Sequence


def escape(text: str) -> str:
    """Text in which no character is markup."""
    return re.sub(r"([\\`*_|<>\[\]{}$&])", r"\\\1", text)


def prose(text: str) -> str:
    """Escaped text in which a symbol such as ``t_D`` is set with its subscript."""
    return re.sub(r"\b([A-Za-z])\\_([A-Za-z])\b", r"$\1_\2$", escape(text))


def typeset(number: str) -> str:
    """A number with a true minus sign, and the sign for infinity."""
    return number.replace("inf", "∞").replace("-", "−")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose first column is set to the left, and the others to the right."""
    rule = [":--"] + ["--:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
