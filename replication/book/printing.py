"""What the PDF needs beyond Sphinx's own LaTeX: folds, breaks, and tables that fit the page."""

import html
import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_jupyterbook_latex.nodes import RootHeader

from replication.chapter.comparison import DIGIT_SPACE, POINT_SPACE
from replication.figures import curves

_FOLD = re.compile(r"<summary>(.*)</summary>")
# Unlike \par, this may stand inside bold type.
_BREAK = r"\endgraf "
_TAGS = {
    "<br>": _BREAK,
    "<b>": r"\textbf{",
    "</b>": "}",
    "<sup>": r"\textsuperscript{",
    "</sup>": "}",
    "<sub>": r"\textsubscript{",
    "</sub>": "}",
    "<small>": r"{\footnotesize ",
    "</small>": "}",
}
# The characters that fit across the page in each size of type, largest first.
_SIZES = {"normalsize": 88, "small": 98, "footnotesize": 108, "scriptsize": 124}
# The list of claims and the Python reference are for looking things up, which the web does better.
_LEFT_OUT = ("book/claims", "book/python", "book/chapters")
_SUMMARY = "book/summary"
_ON_THE_WEB = "The web edition lists these claims."
_PADDING, _LONGEST_WORD, _LONGEST_LINE = 2, 24, 60


def _latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def _keep_room(node: nodes.Node, lines: int) -> None:
    """Start a new page before the node, unless that many lines still fit."""
    room = _latex(f"\n\\Needspace*{{{lines}\\baselineskip}}\n")
    node.parent.insert(node.parent.index(node), room)


def _unfold(app: Sphinx, doctree: nodes.document) -> None:
    """LaTeX drops HTML, and a page cannot unfold."""
    if app.builder.format != "latex":
        return
    for raw in list(doctree.findall(nodes.raw)):
        if fold := _FOLD.search(raw.astext()):
            raw.replace_self(
                nodes.paragraph(
                    "", "", nodes.strong(text=html.unescape(fold[1]).removeprefix("Show "))
                )
            )
        elif raw.astext() in _TAGS:
            raw.replace_self(_latex(_TAGS[raw.astext()]))
        elif 'class="curve"' in raw.astext():
            raw.replace_self(_latex(curves.as_latex(raw.astext())))
    for cell in doctree.findall(nodes.container):
        cell["classes"] = [name.replace("hide-cell", "hide-input") for name in cell["classes"]]


def _lines(cell: nodes.Node) -> list[str]:
    """A cell's lines, each about as long as it will be in print."""
    parts = []
    for text in cell.findall(nodes.Text):
        if isinstance(text.parent, nodes.raw):
            parts.append("\n" if text == _BREAK else "x" * 6 * ("polyline" in text))
        elif isinstance(text.parent, nodes.math):
            parts.append(re.sub(r"\\bar |[{}_^*]|(?<=\\)\w+", "", text).replace(" ", "x"))
        else:
            parts.append(str(text))
    return "".join(parts).split("\n")


def _has_span(row: nodes.row) -> bool:
    return any(cell.get("morecols") for cell in row.findall(nodes.entry))


def _compare(table: nodes.table) -> None:
    """Set what the style sheet sets on the web: the digits in line, and a discrepancy's colour."""
    for cell in table.findall(nodes.entry):
        for paragraph in cell.findall(nodes.paragraph):
            if "differs" in cell["classes"]:
                paragraph.append(_latex(r"\cellcolor[HTML]{FBD9B5}"))
            if cell.get("morecols") and "text-center" in cell["classes"]:
                paragraph.insert(0, _latex(r"\makebox[\linewidth]{"))
                paragraph.append(_latex("}"))
        if "paper" in cell["classes"]:
            for letter in list(cell.findall(nodes.superscript)):
                letter.replace_self(_latex(rf"\rlap{{\textsuperscript{{{letter.astext()}}}}}"))
    for text in list(table.findall(nodes.Text)):
        if (digits := text.rstrip(DIGIT_SPACE + POINT_SPACE)) != text:
            blank = text[len(digits) :].replace(DIGIT_SPACE, "0").replace(POINT_SPACE, ".")
            text.parent.replace(text, [nodes.Text(digits), _latex(rf"\hphantom{{{blank}}}")])


def _leave_out(app: Sphinx, doctree: nodes.document) -> None:
    if app.builder.format == "latex":
        for contents in doctree.findall(addnodes.toctree):
            contents["includefiles"] = [p for p in contents["includefiles"] if p not in _LEFT_OUT]


def _add_summary(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Jupyter Book allows one document in its configuration, so the second is added late."""
    if app.builder.format == "latex" and _SUMMARY in env.found_docs:
        config = app.config
        article = (_SUMMARY, "summary.tex", config.html_title, config.author, "howto")
        config.latex_documents = [*config.latex_documents, article]


def _fit(table: nodes.table) -> None:
    """Without widths, LaTeX never wraps the cells of a long table, and runs off the page."""
    whole = [row for row in table.findall(nodes.row) if not _has_span(row)]
    rows = [[_lines(cell) for cell in row.children] for row in whole]
    last = whole[-1].findall(nodes.entry)
    sides = ["left" if "text-right" in cell["classes"] else "right" for cell in last]
    least, wanted = [], []
    for side, header, *body in zip(sides, *rows, strict=True):
        body = body or [header]
        lines = [line for cell in body for line in cell]
        words = [word for line in (*header, *lines) for word in line.split(" ")]
        least.append(_PADDING + min(_LONGEST_WORD, max(map(len, words)) + 1))
        longest = _LONGEST_LINE if side == "right" else _LONGEST_WORD
        wanted.append(max(least[-1], _PADDING + min(longest, max(map(len, lines)) + 1)))
    size = next((size for size in _SIZES if 1.1 * sum(least) <= _SIZES[size]), "scriptsize")
    room = min(1, max(0, _SIZES[size] - sum(least)) / (sum(wanted) - sum(least) or 1))
    widths = [round(low + room * (high - low)) for low, high in zip(least, wanted, strict=True)]
    spec = "".join(
        rf">{{\ragged{side}\arraybackslash}}\X{{{width}}}{{{sum(widths)}}}"
        for width, side in zip(widths, sides, strict=True)
    )
    table["classes"].append("longtable")
    parent, place = table.parent, table.parent.index(table)
    parent.insert(place + 1, _latex("\n\\endgroup\n"))
    parent.insert(place, addnodes.tabular_col_spec(spec=spec))
    parent.insert(place, _latex(f"\n\n\\begingroup\\{size}\\tabcolsep=3pt\n"))
    # A caption stays on the page of its table, or at least of the first rows.
    if place and isinstance(parent[place - 1], nodes.paragraph):
        height = min(20, 6 + sum(max(map(len, row)) for row in rows))
        _keep_room(parent[place - 1], height)


def _lay_out(app: Sphinx, doctree: nodes.document, name: str) -> None:
    if app.builder.format != "latex":
        return
    for table in list(doctree.findall(nodes.table)):
        if "claim-list" in table["classes"]:
            table.replace_self(nodes.paragraph("", "", nodes.emphasis(text=_ON_THE_WEB)))
            continue
        # An empty paragraph would make its row two lines high.
        for empty in [p for p in table.findall(nodes.paragraph) if not p.children]:
            empty.parent.remove(empty)
        _fit(table)
        if "comparison" in table["classes"]:
            _compare(table)
    # The front page's headings are set as plain lines, which could end a page.
    for heading in list(doctree.findall(RootHeader)):
        _keep_room(heading, 8)


def setup(app: Sphinx) -> None:
    """Connect the changes. The tables have their classes by then."""
    app.connect("env-before-read-docs", _add_summary)
    app.connect("doctree-read", _unfold)
    app.connect("doctree-read", _leave_out, priority=900)
    app.connect("doctree-resolved", _lay_out, priority=600)
