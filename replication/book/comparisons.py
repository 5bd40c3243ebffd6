"""Turn a notebook's comparison tables from HTML into Sphinx's own, which the PDF can set too."""

import re

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx

_INLINE = {"b": nodes.strong, "sup": nodes.superscript, "sub": nodes.subscript}


def _inline(tag: Tag) -> list[nodes.Node]:
    found: list[nodes.Node] = []
    for child in tag.children:
        if not isinstance(child, Tag):
            for i, part in enumerate(re.split(r"\$([^$]+)\$", child.text)):
                found.append(nodes.math(part, part) if i % 2 else nodes.Text(part))
        elif child.name in _INLINE:
            found.append(_INLINE[child.name]("", "", *_inline(child)))
        else:
            found.append(nodes.raw("", str(child).replace("/>", ">"), format="html"))
    return found


def _row(row: Tag, side: str) -> nodes.row:
    entries = []
    for cell in row.find_all(["th", "td"]):
        classes = [f"text-{cell.get('align', side)}", *cell.get_attribute_list("class")]
        entry = nodes.entry("", nodes.paragraph("", "", *_inline(cell)))
        entry["classes"] = [name for name in classes if name]
        if (span := int(str(cell.get("colspan", "1")))) > 1:
            entry["morecols"] = span - 1
        entries.append(entry)
    return nodes.row("", *entries)


def _table(source: str) -> nodes.table:
    head, body = BeautifulSoup(source, "html.parser").find_all(["thead", "tbody"])
    heads, rows = ([_row(r, str(body["align"])) for r in x.find_all("tr")] for x in (head, body))
    for i, entry in enumerate(heads[-1].findall(nodes.entry) if heads else ()):
        if entry.astext() in ("Ours", "Paper"):
            for cell in (row[i] for row in (heads[-1], *rows) if len(row) > 1):
                assert isinstance(cell, nodes.entry)
                cell["classes"].append(entry.astext().lower())
    group = nodes.tgroup(
        "", *(nodes.colspec(colwidth=1) for _ in rows[-1].children), cols=len(rows[-1])
    )
    group += [nodes.thead("", *heads)] * bool(heads) + [nodes.tbody("", *rows)]
    return nodes.table("", group, classes=["comparison", "colwidths-auto"])


def _convert(app: Sphinx, doctree: nodes.document) -> None:
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().startswith('<table class="comparison">'):
            raw.replace_self(_table(raw.astext()))


def setup(app: Sphinx) -> None:
    """Convert the tables before anything else looks at their cells."""
    app.connect("doctree-read", _convert, priority=50)
