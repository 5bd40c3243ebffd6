"""Markdown tables, which look right in JupyterLab, on the web and in the PDF alike."""

import html
import re
from collections.abc import Callable, Iterable, Sequence


def escape(text: str) -> str:
    """Text in which no character is markup."""
    return re.sub(r"([\\`*_|<>\[\]{}$&])", r"\\\1", text)


def prose(text: str, escape: Callable[[str], str] = escape) -> str:
    """Escaped text in which a symbol such as ``t_D`` is set with its subscript.

    What stands between dollar signs is mathematics, and is left alone.
    """
    parts = re.split(r"(\$[^$]+\$)", text)
    parts[::2] = (
        re.sub(r"\b([A-Za-z])\\?_([A-Za-z])\b", r"\1<sub>\2</sub>", escape(part))
        for part in parts[::2]
    )
    return "".join(parts)


def typeset(number: str) -> str:
    """A number with a true minus sign, and the sign for infinity."""
    return number if "$" in number else number.replace("inf", "∞").replace("-", "−")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numbers: bool = True) -> str:
    """A table. If it holds `numbers`, the columns after the first are set to the right."""
    rule = [":--"] + ["--:" if numbers else ":--"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def heading_anchor(heading: str) -> str:
    """What follows the # in a link to a heading. It is JupyterLab's form, which the book shares."""
    return heading.replace(" ", "-")


def slug(name: str) -> str:
    """The anchor of a table or a figure, which is the name of its files too."""
    return re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-") or "table"


def id_link(name: str, page: str = "") -> str:
    """The id of a claim or a discrepancy, as a link to copy."""
    return f'<a class="claim-id" href="{page}#{name}">{escape(name)}</a>'


def folded(summary: str, body: str) -> str:
    """Markdown that opens on a click."""
    return f"<details>\n<summary>{html.escape(summary)}</summary>\n\n{body}\n\n</details>"
