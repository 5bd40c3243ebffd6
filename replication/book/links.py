"""Links to the files under each table and figure, and to anchors that are written in HTML."""

import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.osutil import relative_uri

from replication.chapter.downloads import MARK
from replication.paths import DOWNLOADS_FOLDER as FOLDER

_LABELS = {".csv": "numbers (CSV)", ".svg": "figure (SVG)"}
ANCHOR = re.compile(r'<(?:a|span) id="([^"]+)"')


def _downloads(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    for raw in list(doctree.findall(nodes.raw)):
        if mark := MARK.fullmatch(raw.astext().strip()):
            links = (
                f'<a href="{relative_uri(page, f"{FOLDER}/{file}")}" '
                f'download="{file.replace("/", "-")}">{_LABELS[Path(file).suffix]}</a>'
                for file in mark[1].split()
            )
            markup = f'<p class="downloads">Download the {" or the ".join(links)}</p>'
            raw.replace_self(nodes.raw("", markup, format="html"))


def _copy(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and Path(app.srcdir, FOLDER).is_dir():
        shutil.copytree(Path(app.srcdir, FOLDER), Path(app.outdir, FOLDER), dirs_exist_ok=True)


class _Anchors(SphinxTransform):
    """Let a Markdown link lead to an anchor that is written in HTML, as it does on GitHub."""

    # MyST resolves the links within a page at 879.
    default_priority = 870

    def apply(self, **options: Any) -> None:
        slugs = self.env.metadata[self.env.docname].setdefault("myst_slugs", {})
        slugs.update(getattr(self.document, "myst_slugs", {}))
        for raw in list(self.document.findall(nodes.raw)):
            for name in ANCHOR.findall(raw.astext()):
                slugs.setdefault(name, (raw.line, name, name))
                if name in self.document.ids:
                    # A heading has this id already, and a page may use an id only once.
                    raw[:] = [nodes.Text(raw.astext().replace(f' id="{name}"', ""))]
                # An anchor that replaces a heading also needs the form that Sphinx gave that.
                web = nodes.make_id(name) if "." not in name else name
                ids = [name] if self.app.builder.format == "latex" else [web] * (web != name)
                if ids and ids[0] not in self.document.ids:
                    raw.parent.insert(raw.parent.index(raw), nodes.target(ids=ids))
        vars(self.document)["myst_slugs"] = slugs


def setup(app: Sphinx) -> None:
    """Connect the changes."""
    app.add_transform(_Anchors)
    app.connect("doctree-resolved", _downloads)
    app.connect("build-finished", _copy)
