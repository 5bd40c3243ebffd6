"""Each page's scripts, and the repairs that the theme needs."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_ON_EVERY_PAGE = ("enlarge.js", "folds.js")
_ON_ONE_PAGE = {
    "book/explorer": ("explorer-data.js", "explorer.js"),
    "book/claims": ("query.js", "claims.js"),
    "search": ("search-data.js", "query.js", "search.js"),
}
_REPAIRS = (
    # A page opened from disk may not preload a font, and logs an error for each.
    (r'<link rel="preload" as="font"[^>]*>', ""),
    # These labels would replace the visible words for someone who uses a screen reader.
    (r'<summary aria-label="Toggle hidden content">', "<summary>"),
    (r'(search-button-field[^>]*) aria-label="Search"', r"\1"),
    (r'(<div class="bd-sidebar-primary[^"]*")', r'\1 role="region" aria-label="Sidebar"'),
    # A wide table can be scrolled from the keyboard, and an empty corner is not a heading.
    (r'(<div class="pst-scrollable-table-container")', r'\1 tabindex="0"'),
    (r"<th( [^>]*)>(<p></p>)?</th>", r"<td\1></td>"),
)


def _add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    for script in (*_ON_ONE_PAGE.get(page, ()), *_ON_EVERY_PAGE):
        app.add_js_file(script, loading_method="defer")


def _drop_markdown_download(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """The source of a page is a template, which lacks the lists that the build fills in."""
    if context.get("page_source_suffix") == ".md":
        context["sourcename"] = ""
        for group in context["header_buttons"]:
            if "buttons" in group:
                group["buttons"] = [each for each in group["buttons"] if each["text"] != ".md"]


def _repair(app: Sphinx, error: Exception | None) -> None:
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        for pattern, replacement in _REPAIRS:
            text = re.sub(pattern, replacement, text)
        page.write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> None:
    """Connect the changes."""
    app.add_css_file("book.css")
    app.connect("html-page-context", _add_scripts)
    app.connect("html-page-context", _drop_markdown_download, priority=900)
    app.connect("build-finished", _repair)
