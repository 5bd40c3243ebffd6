"""The book's search. Sphinx's own drops numbers, finds only whole pages, and needs a server."""

import html
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

from replication.book.links import ANCHOR
from replication.io import markdown
from replication.papers.catalogue import ledger, short_name

_CLAIMS = "book/claims"
_PAGE = """<h1>Search</h1>
<form id="search" class="filters" role="search" aria-label="The whole book">
  <label>Words, or a number as a paper prints it <input type="search" name="q"></label>
  <button>Search</button>
</form>
<noscript>The search needs JavaScript.</noscript>
<p id="search-status" role="status"></p>
<ul id="search-results" class="tex2jax_ignore mathjax_ignore"></ul>"""


@dataclass
class _Passage:
    """The text of a section, of an exhibit or of an entry in the reference."""

    anchor: str
    heading: str
    pieces: list[str] = field(default_factory=list)


def _is_left_out(node: nodes.Node) -> bool:
    """Folded code only displays things, and each claim has an entry of its own."""
    if not isinstance(node, nodes.Element):
        return False
    if "cell_input" in node["classes"]:
        return "tag_hide-input" in _cell_classes(node)
    if isinstance(node, nodes.raw):
        return node["format"] != "html" or 'class="downloads"' in node.astext()
    unread = (nodes.title, nodes.comment, nodes.math_block)
    return isinstance(node, unread) or "claim-list" in node["classes"]


def _cell_classes(node: nodes.Element) -> list[str]:
    """The classes of the notebook's cell that holds the node, if any does."""
    while node is not None:
        if "cell" in node["classes"]:
            return list(node["classes"])
        node = node.parent
    return []


def _read(node: nodes.Node, open_passages: list[_Passage], found: list[_Passage]) -> None:
    """Add a node's text to the last of the open passages, or begin a new one."""

    def begin(anchor: str, heading: str) -> None:
        found.append(_Passage(anchor, heading))
        open_passages.append(found[-1])

    if _is_left_out(node):
        return
    depth = len(open_passages)
    if isinstance(node, nodes.section):
        begin(node["ids"][0], node[0].astext())
    elif isinstance(node, addnodes.desc) and (ids := node[0]["ids"]):  # type: ignore[index]
        begin(ids[0], ids[0])
    if isinstance(node, nodes.raw):
        if (anchor := ANCHOR.search(node.astext())) and _cell_classes(node):
            begin(anchor[1], open_passages[-1].heading)
        text = re.sub(r"<br>|</t[dh]>", " ", node.astext())
        open_passages[-1].pieces.append(html.unescape(re.sub(r"<[^>]*>", "", text)))
    elif isinstance(node, nodes.math):
        open_passages[-1].pieces.append(_without_tex(node.astext()))
    elif isinstance(node, nodes.Text):
        open_passages[-1].pieces.append(node.astext())
    else:
        for child in node.children:
            _read(child, open_passages, found)
        if not isinstance(node, nodes.Inline):
            open_passages[-1].pieces.append(" ")
    # An exhibit's passage ends with its cell, and the section's own text then goes on.
    is_cell = isinstance(node, nodes.container) and "cell" in node["classes"]
    if is_cell or isinstance(node, nodes.section | addnodes.desc):
        del open_passages[depth:]


def _without_tex(text: str) -> str:
    return re.sub(r"[\\{}$]", "", text)


def _passages(page: str, title: str, doctree: nodes.document) -> Iterator[dict[str, str]]:
    found = [_Passage("", title)]
    _read(doctree, found.copy(), found)
    for passage in found:
        if text := " ".join("".join(passage.pieces).split()):
            yield {
                "link": f"{page}.html#{passage.anchor}",
                "heading": passage.heading,
                "page": title,
                "text": text,
            }


def _claims() -> Iterator[dict[str, str]]:
    for claim in ledger():
        printed, ours = markdown.typeset(claim.published), markdown.typeset(claim.shown or "none")
        text = f"Published: {printed}. Computed: {ours}. Verdict: {claim.verdict}. {claim.evidence}"
        yield {
            "link": f"{_CLAIMS}.html#{claim.id}",
            "heading": _without_tex(claim.what),
            "page": f"A claim of {short_name(claim.paper)}, {claim.where}",
            "text": f"{_without_tex(text)} {' '.join((claim.id, *claim.formerly))}",
            "printed": printed,
        }


def setup(app: Sphinx) -> None:
    """Replace Sphinx's index and its page of results."""
    entries: list[dict[str, str]] = []

    def switch_off(app: Sphinx) -> None:
        if isinstance(app.builder, StandaloneHTMLBuilder):
            app.builder.search = False

    def collect(app: Sphinx, doctree: nodes.document, page: str) -> None:
        if app.builder.format == "html":
            entries.extend(_passages(page, app.env.titles[page].astext(), doctree))
            if page == _CLAIMS:
                entries.extend(_claims())

    def write(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
        # A script, since a page opened from disk may not fetch a JSON file.
        index = Path(app.outdir, "_static", "search-data.js")
        index.parent.mkdir(exist_ok=True)
        index.write_text(f"const ENTRIES = {json.dumps(entries)};\n", encoding="utf-8")
        yield "search", {"title": "Search", "body": _PAGE}, "page.html"

    app.connect("builder-inited", switch_off)
    app.connect("doctree-resolved", collect, priority=700)
    app.connect("html-collect-pages", write)
