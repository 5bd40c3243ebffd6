"""The generated parts of the reference pages.

A page stores each part between ``<!-- NAME -->`` and ``<!-- end -->``, so that it reads on GitHub
as it does in the book. ``replicate refresh`` renews them.
"""

import json
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pkgutil import iter_modules
from typing import Any
from urllib.parse import quote

import yaml

from replication import __version__, papers
from replication.book import api
from replication.io import markdown
from replication.paths import ROOT
from replication.raw.sources import Source, sources


def _entries(*names: str, call: bool = True) -> str:
    return "\n\n".join(api.entry(f"replication.{name}", call=call) for name in names)


def _for_chapters(name: str) -> str:
    """A module, with descriptions of what today's notebooks call."""
    code = []
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return api.module(name, users="\n".join(code))


def _schedules() -> str:
    returned = _entries(
        "models.schedules.WithRetirement", "models.schedules.FitQuality", call=False
    )
    return f"{_entries('RogersCastro')}\n\n{returned}"


def _ledger() -> str:
    public = {
        "ledger.Ledger": ("select", "belonging_to", "tally", "count", "expect", "frame"),
        "claim.Claim": ("verdict", "computed", "measure", "bound", "evidence"),
        "findings.Finding": (),
    }
    returned = (
        api.entry(f"replication.claims.{name}", call=False, members=members)
        for name, members in public.items()
    )
    return "\n\n".join([_entries("ledger"), *returned])


def _copy(source: Source) -> str:
    page = (
        f"https://github.com/{source.github_repository}/blob/{source.commit}/{quote(source.path)}"
    )
    inside = f", which is `{source.zip_member}` in `{source.path}`" if source.zip_member else ""
    return f"[`{source.file}`]({page}){inside}"


def _copies() -> str:
    """The raw files by producer and repository, each linked to its public copy."""
    blocks = []
    for (producer, terms, repository, commit), files in groupby(
        sources(), lambda s: (s.producer, s.terms, s.github_repository, s.commit)
    ):
        blocks += [
            f"- {', '.join(map(_copy, files))}",
            f"  - Producer: {markdown.escape(producer)}.",
            f"  - Terms: {markdown.escape(terms)}.",
            f"  - Copy: `{repository}`, commit {commit[:7]}.",
        ]
    return "\n".join(blocks)


def _checksums() -> str:
    return "\n".join(["```text", *(f"{s.sha256}  {s.file}" for s in sources()), "```"])


def _settings(name: str) -> Any:
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def _citation() -> str:
    """The book as a reference, with an address or a DOI only once the project has one."""
    config = _settings("_config.yml")
    author, title, year = config["author"], config["title"], config["copyright"]
    fields = {"author": f"{{{author}}}", "title": title, "year": year}
    fields["note"] = f"Version {__version__}"
    sentence = f"> {author} ({year}). *{title}.* Version {__version__}."
    if address := config["repository"]["url"]:
        fields["url"] = address
        sentence += f" <{address}>"
    if doi := _settings("CITATION.cff").get("doi"):
        fields["doi"] = doi
        sentence += f" <https://doi.org/{doi}>"
    lines = [f"  {name} = {{{value}}}," for name, value in fields.items()]
    return "\n".join([sentence, "", "```bibtex", f"@misc{{urbanrural{year},", *lines, "}", "```"])


PARTS: dict[str, Callable[[], str]] = {
    "api reading": partial(_entries, "read_table", "read_mortality", "example"),
    "api with age": partial(_entries, "Population", "StablePopulation", "Mortality", call=False),
    "api charts": partial(_entries, "comparison_chart"),
    "api schedules": _schedules,
    "api without age": partial(_entries, "RogersModel", "KeyfitzModel"),
    "api measures": partial(api.module, "replication.models.migration_measures"),
    "api ledger": _ledger,
    "api errors": partial(_entries, "InputError", "ModelError", "Notice"),
    "api chapter": partial(_for_chapters, "replication.chapter"),
    **{
        f"api {name}": partial(_for_chapters, f"replication.papers.{name}")
        for _, name, is_folder in iter_modules(papers.__path__)
        if is_folder
    },
    "raw copies": _copies,
    "raw checksums": _checksums,
    "citation": _citation,
}
