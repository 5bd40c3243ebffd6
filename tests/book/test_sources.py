"""What the pages, the notebooks and the README must keep in step with."""

import re

import nbformat
import pytest
import yaml

import replication
from replication import ledger
from replication.book import exhibits, front, pages, record, spans
from replication.book.headlines import headlines
from replication.cli.parser import parser
from replication.io.markdown import slug
from replication.papers.catalogue import PAPERS, study
from replication.paths import ROOT


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["README", "book/intro", "book/summary", "book/exhibits"])
def test_no_number_on_a_page_is_stale(page):
    text = read(f"{page}.md")
    assert spans.fields(text)
    assert pages.renewed(text) == text, "run `replicate refresh`"


def test_the_discrepancies_page_has_every_mismatch_once():
    listed = re.findall(r'href="claims.html#(.*?)"', record.findings())
    assert sorted(listed) == sorted(claim.id for claim in ledger().mismatches())


def test_a_remark_is_never_counted_as_a_discrepancy():
    causes = {claim.finding for claim in ledger().mismatches()}
    assert {finding.id for finding in record.discrepancies(ledger())} == causes
    assert "rogers_philipov.open-age" in {finding.id for finding in record.remarks(ledger())}
    counts = record.counts()["discrepancies"]["All"]
    assert counts.filter(like="Discrepancy").sum() == len(causes)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_caption_gives_the_outcome_that_the_list_of_exhibits_gives(paper):
    cells = nbformat.read(ROOT / f"notebooks/{paper}.ipynb", as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    for exhibit in study(paper).exhibits:
        if exhibit.shown:
            (text,) = (text for text in texts if f'<span id="{slug(exhibit.name)}">' in text)
            for sentence in exhibits.how_much(paper, exhibit).split(". "):
                assert sentence in text, exhibit.name


def test_the_summary_sorts_the_main_exhibits_by_how_much_reproduces():
    table = exhibits.outcomes()
    # A remark concerns this table, and all its cells match.
    assert re.search(r"Philipov \| All that we can test reproduces \| Tables? [\d, ]*2", table)
    assert re.search(r"only by OCR errors.*Figure 4 \(7 of 14 cells", table)
    assert re.search(r"Has a discrepancy \| .*Table 4 \(18 of 24 cells", table)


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
