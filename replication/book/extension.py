"""The book's Sphinx extension. `_config.yml` loads it."""

import os
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from replication import __version__
from replication.book import (
    chapters,
    comparisons,
    explorer,
    links,
    offers,
    outputs,
    pages,
    pending,
    printing,
    search,
    tables,
    theme,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the computed parts of the pages, and the fixes to the theme."""
    content = (pending, pages, offers, outputs, chapters, comparisons, links)
    for part in (*content, printing, explorer, search, theme):
        part.setup(app)
    # Jupyter Book always sets this, for an extension that `_config.yml` leaves out.
    app.add_config_value("comments_config", {}, "")
    app.connect("config-inited", _configure, priority=900)
    app.connect("env-get-outdated", _everything)
    app.connect("env-updated", _write_in_parallel)
    app.connect("doctree-resolved", tables.dress)
    return {"version": __version__, "parallel_read_safe": False}


def _configure(app: Sphinx, config: Config) -> None:
    config.version = config.release = __version__
    config.html_static_path.append(str(Path(app.srcdir, "book", "_static")))
    # No caption is left to number, and looking for one reads every page again.
    config.numfig = False
    config.html_context["default_mode"] = "auto"
    # Jupyter Book's own LaTeX class needs a gigabyte of fonts that the book does not use.
    config.latex_theme = "manual"
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
    else:
        options["launch_buttons"] = {}


def _everything(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
    """Sphinx cannot see that the package or the data changed, so every page is out of date."""
    return list(env.found_docs)


def _write_in_parallel(app: Sphinx, env: BuildEnvironment) -> None:
    """Jupyter Book has no option for it. Sphinx forks, which only Linux does safely."""
    if sys.platform == "linux":
        app.parallel = min(4, os.cpu_count() or 1)
