"""The book's Sphinx extension. `_config.yml` loads it."""

import os
import re
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from replication import __version__
from replication.book import (
    chapters,
    comparisons,
    explorer,
    links,
    outputs,
    pages,
    pending,
    printing,
    tables,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the computed parts of the pages, and the fixes to the theme."""
    for part in (pending, pages, outputs, chapters, comparisons, links, printing, explorer):
        part.setup(app)
    app.connect("config-inited", _configure, priority=900)
    app.connect("env-get-outdated", _everything)
    app.connect("env-updated", _write_in_parallel)
    app.connect("doctree-resolved", tables.dress)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _drop_font_preloads)
    app.add_css_file("book.css")
    app.add_js_file("enlarge.js", loading_method="defer")
    return {"version": __version__, "parallel_read_safe": False}


def _configure(app: Sphinx, config: Config) -> None:
    config.version = config.release = __version__
    config.html_static_path.append(str(Path(app.srcdir, "book", "_static")))
    # No caption is left to number, and looking for one reads every page again.
    config.numfig = False
    config.html_context["default_mode"] = "auto"
    # Jupyter Book's own LaTeX class needs a gigabyte of fonts that the book does not use.
    config.latex_theme = "manual"
    theme = config.html_theme_options
    if theme.get("repository_url"):
        theme["use_repository_button"] = True
        theme["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
    else:
        theme["launch_buttons"] = {}


def _everything(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
    """Sphinx cannot see that the package or the data changed, so every page is out of date."""
    return list(env.found_docs)


def _write_in_parallel(app: Sphinx, env: BuildEnvironment) -> None:
    """Jupyter Book has no option for it. Sphinx forks, which only Linux does safely."""
    if sys.platform == "linux":
        app.parallel = min(4, os.cpu_count() or 1)


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Jupyter Book declares thebe twice, which logs an error. The book does not use it."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def _drop_font_preloads(app: Sphinx, error: Exception | None) -> None:
    """A page opened from disk may not preload a font, and logs an error for each."""
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(r'<link rel="preload" as="font"[^>]*>', "", text), encoding="utf-8")
