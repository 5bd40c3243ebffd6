"""The comparison judges what it is given, and the closing check misses nothing."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure

from replication import InputError
from replication.book import spans
from replication.chapter import Curve, Paper, agree, answer, display, show, table
from replication.chapter import paper as paper_module
from replication.claims.exhibit import Part
from replication.figures import curves
from replication.figures.lines import lines
from replication.paths import DOWNLOADS_VARIABLE
from tests.claims.toy import PRINTED, Inputs, totals, toy


@pytest.fixture
def said(monkeypatch):
    outputs = []
    monkeypatch.setattr(display, "_publish", lambda data, *_: outputs.append(data))
    return lambda place=-1: outputs[place]["text/markdown"]


@pytest.fixture
def calls(tmp_path, monkeypatch, said):
    study, made = toy(tmp_path)
    monkeypatch.setattr(paper_module, "study", lambda name: study)
    return made


@pytest.fixture
def paper_with(tmp_path, monkeypatch, said):
    """The toy paper, with more fields in the record of its table."""

    def make(**record):
        study, _ = toy(tmp_path, **record)
        monkeypatch.setattr(paper_module, "study", lambda name: study)
        return Paper("toy", inputs=PRINTED)

    return make


def rows(text):
    soup = BeautifulSoup(text, "html.parser")
    return [[cell.text for cell in row.find_all(["th", "td"])] for row in soup.find_all("tr")]


def whole_chapter(inputs, values=None):
    paper = Paper("toy", inputs=inputs)
    paper.exhibit("Table 1", totals(inputs) if values is None else values)
    paper.statements("The rest")
    return paper


def test_ours_stands_beside_the_papers_with_the_decimals_in_line(calls, said):
    Paper("toy", inputs=PRINTED).exhibit("Table 1", totals(PRINTED).iloc[::-1])
    assert rows(said()) == [
        ["", "north", "south"],
        ["", "Ours", "Paper", "Ours", "Paper"],
        ["Triple, $3x$", "3.7\u2007", "3.9a\u2007", "60\u2008\u2007", "6b\u2008\u2007"],
        ["double", "2.47", "2.46", "40.0", "40.0"],
    ]
    assert said().startswith(
        '<span id="table-1"></span>'
        "**Table 1.** Totals. 2 of 4 cells match (one within the rounding of the inputs). "
        "**One differs because the author added 0.2** (a). One differs because a digit is lost (b)."
    )
    assert re.findall(r'class="differs".*?<b>(.*?)</b>', said()) == ["3.7", "3.9"]


def test_only_what_is_asked_for_is_computed_and_only_once(calls):
    paper = Paper("toy", inputs=Inputs(dict(PRINTED.sizes)))
    assert calls == []
    paper["larger"], paper["older_id"]
    paper.statements("The rest")
    assert calls == ["larger"]


def test_the_unchanged_chapter_passes(calls, said):
    whole_chapter(PRINTED).verify({"A sum": (np.arange(3), [0, 1, 2])})
    assert "All 5 claims" in said() and "agrees with the package" in said()


def test_a_changed_model_is_told_from_changed_inputs(calls):
    edited = totals(PRINTED)
    edited.loc["double", "south"] += 1e-3
    with pytest.raises(AssertionError) as model:
        whole_chapter(PRINTED, edited).verify()
    assert "At double, south, the notebook has 40.001, and the package 40" in str(model.value)
    assert "scenario" not in str(model.value)
    with pytest.raises(AssertionError) as inputs:
        whole_chapter(Inputs({"north": 30.0, "south": 20.0})).verify()
    assert "scenario" in str(inputs.value) and "disagree" not in str(inputs.value)
    assert "(Table 1: 2; Abstract: 1)" in str(inputs.value)
    assert inputs.value._render_traceback_() == str(inputs.value).splitlines()


@pytest.mark.parametrize("sizes", [{"north": 1.234}, {"east": 2.0}, {"north": 1, "south": np.nan}])
def test_inputs_that_lack_a_claims_subject_fail_only_the_closing_check(calls, sizes):
    paper = whole_chapter(Inputs(sizes))
    with pytest.raises(AssertionError, match="no longer the paper's"):
        paper.verify()


def test_an_interpretation_is_computed_by_the_notebooks_own_function(calls):
    paper = Paper("toy", inputs=PRINTED)
    paper.compare("Table 1", totals(PRINTED), under=lambda extra: totals(PRINTED, extra))
    assert paper["north.triple"].verdict == "explained"
    paper.compare("Table 1", totals(PRINTED), under=lambda extra: totals(PRINTED))
    assert paper["north.triple"].verdict == "differs"


def test_a_claim_that_was_never_shown_fails_the_closing_check(calls):
    paper = Paper("toy", inputs=PRINTED)
    paper.compare("Table 1", totals(PRINTED))
    with pytest.raises(AssertionError, match=r"never showed 1 of(.|\n)*The south is larger"):
        paper.verify()


def test_a_table_with_other_labels_is_refused(calls):
    with pytest.raises(InputError, match="label"):
        Paper("toy").compare("Table 1", totals(PRINTED).T)


def test_only_the_papers_figures_on_its_inputs_are_stamped_replicated(calls):
    for options, stamp in (
        ({}, "Replicated"),
        ({"scenario": True}, "Scenario"),
        ({"inputs": Inputs({"north": 1.2341, "south": 20.0})}, "Scenario"),
    ):
        Paper("toy", **options).show(figure := Figure((2, 1)), "Figure 1", "", "")
        assert figure.get_suptitle().startswith(stamp)
    with pytest.raises(InputError, match="replicates nothing"):
        Paper("toy").show(Figure(), "Chart S1", "", "")


def test_agreement_goes_by_labels_and_needs_something_to_compare(said):
    frame = pd.DataFrame([[1.0, np.nan], [np.inf, 4]], ["a", "b"], ["x", "y"])
    agree({"A table": (frame, frame.iloc[::-1, ::-1])})
    for other in (frame.T, frame.fillna(0), frame.iloc[:1], -frame, frame.T.to_numpy()):
        with pytest.raises(AssertionError, match="A table"):
            agree({"A table": (frame, other)})
    with pytest.raises(AssertionError, match="nothing to compare"):
        agree({"Nothing": ([], [])})


def test_a_label_stays_text(said):
    table(pd.Series({"<b>a|b*": -1.0, "gap": None}, name="x"))
    assert said().splitlines()[2:] == [r"| \<b\>a\|b\* | −1.00 |", "| gap | – |"]


def test_a_curve_is_drawn_the_right_way_up(said):
    table(pd.DataFrame({"shape": [Curve([0, 1, 4, 9, 16], "0 ↗ 16", dot=2)]}))
    drawn = curves.as_latex(re.search("<img.*?>", said())[0])
    assert r"\polyline(0,0.0)" in drawn and r"(48,20.0)\put(24,5.0)" in drawn
    assert "0 ↗ 16" in said()


def test_the_build_gets_the_numbers_and_the_picture_of_what_is_shown(said, tmp_path, monkeypatch):
    monkeypatch.setenv(DOWNLOADS_VARIABLE, str(tmp_path / "one"))
    values = pd.DataFrame({"=α": [1 / 3, 2], "β": [5, 7]}, pd.Index([1970, 1975], name="year"))
    table(values, name="Table S1")
    assert said().endswith("<!-- downloads: one/table-s1.csv -->")
    assert pd.read_csv(tmp_path / "one/table-s1.csv", index_col=0).equals(values)
    show(lines({"India": values}, "Year", "Percent"), "Chart S1", "", "")
    points = pd.read_csv(io.BytesIO((tmp_path / "one/chart-s1.csv").read_bytes()))
    assert list(points) == ["panel", "series", "Year", "Percent"]
    assert points.iloc[[0, -1]].to_numpy().tolist() == [
        ["India", "'=α", 1970, pytest.approx(1 / 3)],
        ["India", "β", 1975, 7],
    ]
    assert "India" in (tmp_path / "one/chart-s1.svg").read_text(encoding="utf-8")


def test_a_span_gets_its_value():
    text = "Ages 0-4: <span data-value=\"x['a'] - 3:.1%\">stale</span>."
    values = spans.evaluate(spans.fields(text), {"x": {"a": 2.5}})
    assert spans.filled(text, values) == text.replace("stale", "−50.0%")


def test_a_result_that_leaves_the_package_makes_later_figures_scenarios(calls):
    paper = whole_chapter(PRINTED)
    paper.check({"The path": ([1, 2], [1, 3])})
    paper.show(figure := Figure((2, 1)), "Figure 1", "", "")
    assert figure.get_suptitle().startswith("Scenario")
    with pytest.raises(AssertionError, match="The path"):
        paper.verify()
    paper.check({"The path": ([1, 3], [1, 3])})
    paper.verify()


def test_a_scenario_has_no_column_for_the_paper(calls, said):
    changed = Inputs({"north": 30.0, "south": 20.0})
    for inputs, values in ((changed, totals(changed)), (PRINTED, totals(changed))):
        Paper("toy", inputs=inputs).exhibit("Table 1", values)
        assert rows(said())[:2] == [["", "north", "south"], ["double", "60.00", "40.0"]]
        assert "scenario" in said() and "match" not in said()


def test_a_list_of_claims_can_be_run_twice(calls, said):
    paper = whole_chapter(PRINTED)
    first = said()
    table(pd.Series([1.0]))
    paper.statements("The rest")
    assert said() == first and "The south is larger" in first


def test_a_record_arranges_its_parts_and_counts_them_together(paper_with, said):
    paper = paper_with(
        caption="North in {year}, $x_{t}$.",
        arrange=lambda table: table[["north"]].T.reindex(columns=["triple", "gap", "double"]),
        continued=[Part("South.", lambda table: table[["south"]])],
        claims="larger",
    )
    paper.exhibit("Table 1", totals(PRINTED), year=2020)
    assert "North in 2020, $x_{t}$. 2 of 4 cells match" in said(-2)
    assert "We confirm one statement" in said(-2)
    assert rows(said(-2))[-1] == ["north", "3.7", "3.9a", "", "2.47", "2.46"]
    assert re.findall('href="#(.*?)"', said(-2) + said()) == ["toy.added", "toy.lost"]
    assert said().startswith("**Table 1.** South.\n")


def test_a_cell_that_no_part_shows_fails_the_closing_check(paper_with):
    paper = paper_with(arrange=lambda table: table[["north"]])
    paper.exhibit("Table 1", totals(PRINTED))
    paper.statements("The rest", "larger")
    with pytest.raises(AssertionError, match="never showed 2"):
        paper.verify()


def test_a_figure_says_whether_it_agrees_with_the_paper(paper_with, said):
    paper = paper_with(
        draw=lambda values: Figure((2, 1)), basis="ours", alt="A <b>", claims="larger"
    )
    paper.exhibit("Table 1", totals(PRINTED))
    assert "Totals. We confirm one statement" in said() and "A &lt;b&gt;" in said()


def test_an_earlier_releases_labels_are_still_compared(calls, tmp_path):
    (tmp_path / "toy/former_labels.csv").write_text("id,row,column\nnorth.double,twice,N\n")
    paper = Paper("toy", inputs=PRINTED)
    paper.compare("Table 1", pd.DataFrame({"N": {"twice": 9.0}}))
    assert paper["north.double"].computed == 9


def test_an_answer_is_folded_by_its_own_markup(said):
    answer("Two.")
    assert BeautifulSoup(said(), "html.parser").details.text.split()[-1] == "Two."


def test_exhibits_of_one_name_get_files_of_their_own(said, tmp_path, monkeypatch):
    monkeypatch.setenv(DOWNLOADS_VARIABLE, str(tmp_path))
    for value in (1, 2):
        table(pd.Series([value], name="x"), name="Table 1")
    files = {path.name: path.read_text().split() for path in tmp_path.glob("*.csv")}
    assert files == {"table-1.csv": ["x", "1"], "table-1-2.csv": ["x", "2"]}


def test_a_download_has_the_labels_of_the_page(calls, tmp_path, monkeypatch):
    monkeypatch.setenv(DOWNLOADS_VARIABLE, str(tmp_path))
    whole_chapter(PRINTED)
    assert set(pd.read_csv(tmp_path / "table-1.csv")["row"]) == {"double", "Triple, $3x$"}
    assert list(pd.read_csv(tmp_path / "claims-the-rest.csv")["Computed"]) == ["holds"]
