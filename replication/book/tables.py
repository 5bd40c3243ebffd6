"""Dress the book's tables: badges for verdicts, and classes for their size."""

from docutils import nodes
from sphinx.application import Sphinx

from replication.claims.claim import VERDICTS

# A table with more columns than these is set in smaller type.
_SMALLER = {"wide": 8, "widest": 11}
# Rows' labels up to this length stay on one line.
_SHORT_LABEL = 18


def dress(app: Sphinx, doctree: nodes.document, name: str) -> None:
    """Change a page's tables in place."""
    for table in list(doctree.findall(nodes.table)):
        for strong in table.findall(nodes.strong):
            if strong.astext() in VERDICTS:
                strong["classes"] += ["verdict", f"verdict-{strong.astext()}"]
                table["classes"] = sorted({*table["classes"], "claims"})
        if "claims" in table["classes"] and next(table.findall(nodes.entry)).astext() == "Claim":
            table["classes"].append("claim-list")
        columns = len(list(table.findall(nodes.colspec)))
        table["classes"] += [name for name, most in _SMALLER.items() if columns > most]
        labels = [row[0].astext() for row in table.findall(nodes.row) if len(row) > 1][1:]
        if columns <= _SMALLER["wide"] and max(map(len, labels), default=0) <= _SHORT_LABEL:
            table["classes"].append("short-labels")
