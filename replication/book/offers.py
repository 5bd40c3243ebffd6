"""Links to the source and the PDFs, where a page has the comment ``<!-- offer: files -->``."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from replication.book import source

# The build imports this module before it has checked that Sphinx is installed.
if TYPE_CHECKING:
    from sphinx.application import Sphinx

# The build puts the files into this folder of its copy of the sources.
FOLDER = "_offered"
_MARK = "<!-- offer: files -->"
_LABELS = {
    source.NAME: "the source, with its data",
    "book.pdf": "the whole book",
    "summary.pdf": "the summary",
}


def _offered(app: "Sphinx") -> list[Path]:
    paths = (Path(app.srcdir, FOLDER, name) for name in _LABELS)
    return [path for path in paths if path.exists()]


def _paragraph(app: "Sphinx") -> str:
    if app.builder.format != "html":
        return "The web edition of this book offers its source as a zip file."
    files, links = _offered(app), []
    for path in files:
        size = f"{path.suffix[1:].upper()}, {max(0.1, path.stat().st_size / 1e6):.1f} MB"
        links.append(f'<a href="../{path.name}">{_LABELS[path.name]} ({size})</a>')
    sentences = []
    if links:
        sentences.append(f"Download {' or '.join(links)}.")
    if source.NAME not in [path.name for path in files]:
        sentences.append(
            "This copy of the book has no zip file of the source, because it was built neither "
            "from a git checkout nor from that zip file."
        )
    return " ".join(sentences)


def _fill(app: "Sphinx", page: str, text: list[str]) -> None:
    # Only on a line of its own, so that a page can also mention the comment.
    if f"\n{_MARK}\n" in text[0]:
        text[0] = text[0].replace(f"\n{_MARK}\n", f"\n{_paragraph(app)}\n")


def _copy(app: "Sphinx", error: Exception | None) -> None:
    if app.builder.format == "html":
        for path in _offered(app):
            shutil.copy(path, app.outdir)


def setup(app: "Sphinx") -> None:
    """Connect the links, and the copying of their files."""
    app.connect("source-read", _fill)
    app.connect("build-finished", _copy)
