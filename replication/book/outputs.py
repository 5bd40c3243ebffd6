"""Take out of the notebooks' outputs the folds that only other viewers need."""

from docutils import nodes
from sphinx.application import Sphinx

from replication.chapter.display import ANSWER, DESCRIPTION


def _unfold(app: Sphinx, doctree: nodes.document) -> None:
    """The book folds an answer together with its code, and gives a picture its description."""
    for raw in list(doctree.findall(nodes.raw)):
        text, parent = raw.astext(), raw.parent
        if f"<summary>{ANSWER}</summary>" in text:
            parent.remove(list(parent.findall(nodes.raw))[-1])
            parent.remove(raw)
        elif f"<summary>{DESCRIPTION}</summary>" in text:
            parent.remove(raw)


def setup(app: Sphinx) -> None:
    """Connect the change."""
    app.connect("doctree-read", _unfold, priority=40)
