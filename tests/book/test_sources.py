"""What the pages, the notebooks and the README must keep in step with."""

import re

import nbformat
import pytest
import yaml

import replication
from replication import ledger
from replication.book.markup import quoted
from replication.cli.parser import parser
from replication.io import markdown
from replication.papers.catalogue import PAPERS
from replication.paths import ROOT


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("paper", PAPERS)
def test_each_chapter_shows_all_its_claims(paper):
    cells = nbformat.read(ROOT / f"notebooks/{paper}.ipynb", as_version=4).cells
    shown = "".join(
        out.get("data", {}).get("text/markdown", "")
        for cell in cells
        for out in cell.get("outputs", [])
    )
    assert [
        claim.id for claim in ledger(paper) if f"| {markdown.prose(claim.what)} " not in shown
    ] == []


def test_the_discrepancies_page_has_every_mismatch_once():
    patterns = re.findall(r"\{mismatches\} (.*)", read("book/discrepancies.md"))
    listed = [
        claim.id for line in patterns for claim in ledger().select(*line.split()).mismatches()
    ]
    assert sorted(listed) == sorted(claim.id for claim in ledger().mismatches())


def test_the_readmes_headline_is_the_ledgers():
    headline = re.search(r"\*\*Of .*? inputs", read("README.md"), re.DOTALL)[0]
    verdicts = ("", "exact,rounding", "explained", "differs", "untestable")
    assert re.findall(r"\d+", headline) == [quoted("tally", f"*:{verdict}") for verdict in verdicts]


def test_one_version_number():
    assert yaml.safe_load(read("CITATION.cff"))["version"] == replication.__version__


def test_every_requirement_is_pinned():
    assert all(
        re.match(r"[\w.-]+==[\w.]+( ;|$)", line) for line in read("requirements.txt").splitlines()
    )


def test_the_reference_covers_every_command_option_and_public_name():
    commands = parser()._subparsers._group_actions[0].choices
    flags = {flag for command in commands.values() for flag in command._option_string_actions} - {
        "-h"
    }
    page = read("book/commands.md")
    assert [
        word for word in (*(f"replicate {name}" for name in commands), *flags) if word not in page
    ] == []
    for name in replication.__all__:
        assert getattr(replication, name) and name in read("book/python.md")
