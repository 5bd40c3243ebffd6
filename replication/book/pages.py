"""Put computed results into the pages of ``book/`` and the README, so that none is typed.

A page quotes a number in a span, as a notebook does. A comment such as ``<!-- findings -->``
stands for a whole part, which is written when the book is built. If ``<!-- end -->`` follows, the
part is stored in the page too, so that it can be read without the built book.
"""

import platform
import re
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from pybtex.database import parse_file
from pybtex.style.formatting.unsrt import Style
from sphinx.application import Sphinx

from replication import __version__
from replication.book import exhibits, front, record, reference, spans
from replication.book.headlines import headlines
from replication.book.noise import settled
from replication.chapter import downloads, grids
from replication.claims.ledger import as_listed
from replication.figures import style
from replication.io import markdown, output
from replication.papers.catalogue import PAPERS, ledger
from replication.paths import DOWNLOADS_FOLDER, ROOT

# This part says how to build a page, so the built page leaves it out.
_SOURCE_ONLY = "only in the source"
_SOFTWARE = ("numpy", "scipy", "pandas", "matplotlib", "jupyter-book", "sphinx", "myst-nb")
# A block of code is matched first, so that a comment shown in one is left alone.
_PART = re.compile(
    r"(?ms)^```\w+$.*?^```$"
    r"|^<!-- (?P<name>[\w ]+) -->$(?P<stored>(?:(?!^<!-- ).)*^<!-- end -->$)?"
)


def _versions() -> str:
    rows = [["urban-rural-replication", __version__], ["Python", platform.python_version()]]
    rows += [[name, version(name)] for name in _SOFTWARE]
    return markdown.table(["Software", "Version"], rows)


def _papers() -> str:
    """The replicated papers' entries of the bibliography, whose keys start as their names do."""
    names = tuple(paper.split("_")[0] for paper in PAPERS)
    entries = parse_file(ROOT / "book" / "references.bib").entries
    chosen = [entry for key, entry in entries.items() if key.startswith(names)]
    texts = (each.text.render_as("text") for each in Style().format_entries(chosen))
    return "\n".join(f"- {markdown.escape(text)}" for text in texts)


def _counts() -> str:
    parts = []
    for name, table in record.counts().items():
        parts.append(grids.grid(table, grids.specs(table, ".0f")))
        parts.append(downloads.mark(Path("book"), [f"{name}.csv"]))
    return "\n\n".join(parts)


_PARTS: dict[str, Callable[[], str]] = {
    "findings": record.findings,
    "overview of findings": record.overview,
    "gravest findings": record.gravest,
    "exhibits": exhibits.every_exhibit,
    "outcomes": exhibits.outcomes,
    "programs": exhibits.programs,
    _SOURCE_ONLY: str,
    "counts": _counts,
    "claims": record.claims,
    "papers": _papers,
    "versions": _versions,
    **reference.PARTS,
}


@cache
def _names() -> dict[str, Any]:
    counted = {
        "discrepancies": len(record.discrepancies(ledger())),
        "grave": len(record.discrepancies(ledger(), "result")),
        "remarks": len(record.remarks(ledger())),
    }
    return {"claims": ledger(), **counted, **headlines()}


def quoted(text: str) -> str:
    """A page with fresh numbers in its spans."""
    wanted = spans.fields(text)
    return spans.filled(text, spans.evaluate(wanted, _names())) if wanted else text


def renewed(text: str) -> str:
    """A page with fresh numbers, and fresh text in the parts that it stores."""

    def renew(part: re.Match[str]) -> str:
        if not part["stored"] or part["name"] == _SOURCE_ONLY:
            return part[0]
        return f"<!-- {part['name']} -->\n\n{_PARTS[part['name']]()}\n\n<!-- end -->"

    return _PART.sub(renew, quoted(text))


def refresh(root: Path) -> None:
    """Store fresh numbers in a checkout's pages, and the README's figure."""
    for page in (root / "README.md", *sorted(root.glob("book/*.md"))):
        stored = page.read_text(encoding="utf-8")
        if (fresh := renewed(stored)) != stored:
            output.write_whole(page, fresh.encode())
    picture = root / ".github" / "front.png"
    before = picture.read_bytes() if picture.exists() else b""
    output.write_whole(picture, settled(before, style.render(front.figure())))


def _fill(app: Sphinx, name: str, source: list[str]) -> None:
    if name.startswith("book/"):
        text = quoted(source[0])
        source[0] = _PART.sub(
            lambda part: _PARTS[part["name"]]() if part["name"] else part[0], text
        )


def _generate(app: Sphinx) -> None:
    if not Path(app.srcdir, "book", "intro.md").exists():
        return
    folder, figure = Path(app.srcdir, "book", "_generated"), front.figure()
    folder.mkdir(exist_ok=True)
    (folder / "ledger.csv").write_bytes(downloads.as_csv(as_listed(ledger())))
    (folder / "front.png").write_bytes(style.render(figure))
    files = Path(app.srcdir, DOWNLOADS_FOLDER, "book")
    downloads.write(files, "front", style.attached(figure), figure)
    tables: dict[str, pd.DataFrame] = record.counts() | {"exhibits": exhibits.exhibit_counts()}
    for name, frame in tables.items():
        downloads.write(files, name, frame)


def setup(app: Sphinx) -> None:
    """Fill the pages as Sphinx reads them."""
    app.connect("builder-inited", _generate)
    app.connect("source-read", _fill)
