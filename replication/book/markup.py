"""Roles and directives that put the ledger into the prose, so that no result is typed.

``book/maintaining.md`` describes the roles.
"""

import io
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective, SphinxRole

from replication import __version__
from replication.claims.claim import Claim
from replication.claims.results import Number, Sentence
from replication.figures.style import render
from replication.figures.verdicts import scoreboard
from replication.io import markdown
from replication.io.output import number
from replication.papers.catalogue import PAPERS, ledger

_SOFTWARE = ("numpy", "scipy", "pandas", "matplotlib", "jupyter-book", "sphinx", "myst-nb")


def _computed(claim: Claim) -> float:
    if isinstance(claim.result, Sentence):
        return claim.result.measure
    if isinstance(claim.result, Number):
        return claim.result.value
    raise KeyError(f"{claim.id} has no computed number")


_VALUES: dict[str, Callable[[Claim], float]] = {
    "published": lambda claim: float(claim.published),
    "computed": _computed,
}


def quoted(role: str, text: str) -> str:
    """What a role stands for. By default a number has as many digits as the paper prints."""
    name, _, spec = text.partition(":")
    if role == "tally":
        tally = ledger().select(name).tally()
        return f"{sum(tally.get(verdict, 0) for verdict in (spec.split(',') if spec else tally)):,}"
    claim = ledger()[name]
    value = _VALUES[role](claim)
    return markdown.typeset(number(value, spec) if spec else claim.format(value, 0))


class _Quote(SphinxRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        return [nodes.Text(quoted(self.name, self.text))], []


class _Claims(SphinxDirective):
    """A table of the claims that match the patterns and have not reproduced."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        claims = ledger().select(*self.arguments[0].split()).mismatches()
        return self.parse_text_to_nodes(claims.markdown(places=True))


class _Versions(SphinxDirective):
    """A table of the software that made this build."""

    def run(self) -> list[nodes.Node]:
        rows = [["urban-rural-replication", __version__], ["Python", platform.python_version()]]
        rows += [[name, version(name)] for name in _SOFTWARE]
        return self.parse_text_to_nodes(markdown.table(["Software", "Version"], rows))


def scoreboard_image() -> bytes:
    """The scoreboard, for the first page and the README."""
    return render(
        scoreboard({title.replace(" (", "\n("): ledger(p) for p, title in PAPERS.items()})
    )


def _generate(app: Sphinx) -> None:
    folder, table = Path(app.srcdir, "book", "_generated"), io.StringIO()
    folder.mkdir(exist_ok=True)
    ledger().write_csv(table)
    # The mark makes spreadsheets read the Greek letters.
    (folder / "ledger.csv").write_text(table.getvalue(), encoding="utf-8-sig")
    (folder / "scoreboard.png").write_bytes(scoreboard_image())


def setup(app: Sphinx) -> None:
    """Register the roles and directives."""
    for role in (*_VALUES, "tally"):
        app.add_role(role, _Quote())
    app.add_directive("mismatches", _Claims)
    app.add_directive("versions", _Versions)
    app.connect("builder-inited", _generate)
