"""What the pages, the notebooks and the README must keep in step with."""

import re

import pytest
import yaml

import replication
from replication import ledger
from replication.book import front, pages, record, spans
from replication.book.headlines import headlines
from replication.cli.parser import parser
from replication.papers.catalogue import PAPERS
from replication.paths import ROOT


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["README.md", "book/intro.md", "book/summary.md"])
def test_no_number_on_a_page_is_stale(page):
    assert spans.fields(read(page))
    assert pages.renewed(read(page)) == read(page), "run `replicate refresh`"


def test_the_discrepancies_page_has_every_mismatch_once():
    listed = re.findall(r'href="claims.html#(.*?)"', record.findings())
    assert sorted(listed) == sorted(claim.id for claim in ledger().mismatches())


def test_an_outcome_names_the_cause():
    told = record.outcome(ledger("schmidbauer").select("table4.*", "appendix.germany.*"))
    assert told.startswith("We reproduce 18 of 25 claims, and we lack the inputs to test 1. [")
    assert "migrants twice" in told
    untested = ledger("menashe_oren").select("table_a2")
    assert record.outcome(untested) == "We lack the inputs to test it."


@pytest.mark.parametrize(
    ("paper", "name", "outcome"),
    [
        ("schmidbauer", "Figure 4", "Reproduced"),
        ("ledent", "Figure 4", "Reproduced, apart from OCR errors or rounding"),
        ("menashe_oren", "Figure 7", "Reproduced where it can be tested"),
        ("ledent", "Table 1", "A discrepancy that changes no result"),
        ("menashe_oren", "Figure 8", "A discrepancy that changes a result"),
    ],
)
def test_an_exhibit_is_filed_under_its_worst_outcome(paper, name, outcome):
    assert {row.name: row.outcome for row in record.listed(paper, main=True)}[name] == outcome


def test_the_summary_lists_every_paper():
    listed = pages.renewed("<!-- papers -->\n<!-- end -->")
    assert [title for title in PAPERS.values() if title.split()[0].rstrip(",") not in listed] == []


def test_the_front_figure_shows_what_the_front_page_says():
    later = headlines()["later"]
    figure = front.figure()
    labels = [text.get_text() for text in figure.legends[0].texts]
    colours = [handle.get_color() for handle in figure.legends[0].legend_handles]
    ends = {labels[colours.index(c.get_color())]: c.get_ydata()[-1] for c in figure.axes[0].lines}
    assert "USSR" in figure.axes[0].get_title("left")
    assert ends == pytest.approx(
        {
            "one net flow to the cities": later.ussr_2020_keyfitz,
            "a gross flow each way": later.ussr_2020_rogers,
            "what happened (UN)": later.ussr_2020_observed,
        }
    )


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
