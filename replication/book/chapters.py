"""Turn a notebook's pictures and tagged equations into the book's."""

from docutils import nodes
from sphinx.application import Sphinx

from replication.book.links import ANCHOR


def _raise_anchor(caption: nodes.Node, figure: nodes.figure) -> None:
    """A link to a figure should show the picture, which stands above the caption."""
    for raw in caption.findall(nodes.raw):
        if anchor := ANCHOR.match(raw.astext()):
            raw[:] = [nodes.Text(raw.astext().replace(f' id="{anchor[1]}"', ""))]
            figure.insert(0, nodes.raw("", f'<span id="{anchor[1]}"></span>', format="html"))
            return


def _figures(app: Sphinx, doctree: nodes.document) -> None:
    """Join each picture with its description, and with the caption in the next output."""
    for image in list(doctree.findall(nodes.image)):
        if image.parent.get("mime_type") != "image/png":
            continue
        output = image.parent.parent
        cell = output.parent
        image["alt"] = next(output.findall(nodes.literal_block)).astext()
        caption = cell.pop(cell.index(output) + 1)
        figure = nodes.figure()
        output.replace_self(figure)
        figure += [output, nodes.legend("", caption)]
        _raise_anchor(caption, figure)
    # Sphinx numbers a caption but not a legend, and numbered figures are the papers'.
    for caption in list(doctree.findall(nodes.caption)):
        caption.replace_self(nodes.legend("", nodes.paragraph("", "", *caption.children)))


def _tagged_equations(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx would put them in an environment that allows no tag."""
    for block in doctree.findall(nodes.math_block):
        if r"\tag{" in block.astext():
            block[:] = [
                nodes.Text(rf"\begin{{equation*}}{block.astext().strip()}\end{{equation*}}")
            ]
            block["nowrap"] = True


def setup(app: Sphinx) -> None:
    """Connect the changes."""
    app.connect("doctree-read", _figures, priority=100)
    app.connect("doctree-read", _tagged_equations)
