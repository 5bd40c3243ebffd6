"""Let Sphinx work on the other pages while the notebooks are still running."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx


def marker(notebook: Path) -> Path:
    """A file that exists until the notebook has been run."""
    return notebook.with_name(f".{notebook.name}.pending")


def _wait(app: "Sphinx", page: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(page))
    if path.suffix == ".ipynb":
        while marker(path).exists():
            time.sleep(0.05)
        source[0] = path.read_text(encoding="utf-8")


def _reorder(app: "Sphinx", env: object, pages: list[str]) -> None:
    """The notebooks come last, and the longest first, as they are run."""
    paths = {page: Path(app.env.doc2path(page)) for page in pages}
    pages.sort(key=lambda page: (paths[page].suffix == ".ipynb", -paths[page].stat().st_size))


def setup(app: "Sphinx") -> None:
    """Connect the waiting."""
    app.connect("env-before-read-docs", _reorder)
    app.connect("source-read", _wait)
