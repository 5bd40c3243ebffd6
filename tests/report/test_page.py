import base64
import io
import re

import numpy as np
import pandas as pd
import pytest

from replication import example
from replication.analysis import projection
from tests.support import frame_of, path_of

NAME = "<b id=x>$a_$ & 東京</b>"


@pytest.fixture
def report(run, tmp_path):
    def make(frame):
        frame.to_csv(tmp_path / "mine.csv", index=False)
        code, _, err = run("report", tmp_path / "mine.csv", "--out", tmp_path / "page.html")
        assert code == 0, err
        return tmp_path / "page.html"

    return make


@pytest.mark.parametrize(("name", "pictures"), [("ussr", 7), ("turkey", 6), ("rural_asia", 4)])
def test_the_page_in_a_browser(report, visit, name, pictures):
    address = report(frame_of(name)).as_uri()
    for width in (1280, 375):
        page = visit(address, width)
        assert (
            page.evaluate("[...document.images].map(image => image.naturalWidth > 0)")
            == [True] * pictures
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "In the long run" in page.inner_text("main")


def test_names_stay_text_in_tables_and_plots(report, visit):
    page = visit(report(frame_of("ussr").replace("urban", NAME)).as_uri())
    assert page.locator("#x").count() == 0
    assert NAME in page.locator("th").all_inner_texts()
    plot = base64.b64decode(page.locator("img").first.get_attribute("src").split(",")[1]).decode()
    assert "&lt;b id=x&gt;$a_$ &amp; 東京" in plot


def test_a_table_without_births_says_what_is_missing(report):
    text = report(frame_of("ussr").assign(fertility_rate=0)).read_text(encoding="utf-8")
    assert "Not available: there are no births" in text and "Life expectancy at birth" in text


def test_many_regions(report):
    names = [f"r{i}" for i in range(14)]
    urban = frame_of("ussr").iloc[:15, :-1]
    frame = pd.concat(
        urban.assign(region=name, population=np.arange(15) + i) for i, name in enumerate(names)
    )
    text = report(frame.assign(**{f"migration_to_{name}": 0.001 for name in names})).read_text(
        encoding="utf-8"
    )
    assert "6 largest of the 14 regions" in text and "moves within a region were left out" in text


def test_the_input_is_never_overwritten(run, tmp_path):
    (path := tmp_path / "table.html").write_text(path_of("ussr").read_text())
    assert run("report", path, "--out", path)[0] == 2
    assert path.read_text() == path_of("ussr").read_text()


def test_two_sexes_and_migration_abroad(report, visit):
    women = frame_of("ussr").assign(sex="female", immigrants=20, emigration_rate=0.004)
    men = women.assign(sex="male", fertility_rate=0, death_rate=1.5 * women["death_rate"])
    page = visit(report(pd.concat([women, men])).as_uri(), 375)
    text = page.inner_text("main")
    assert "Not available" not in text and "It is closed" not in text
    for part in ("comes to rest", "Men. Life expectancy", "Emigrants", "never emigrate"):
        assert part in text
    plot = base64.b64decode(page.locator("img").first.get_attribute("src").split(",")[1]).decode()
    assert ">men<" in plot and ">women<" in plot


def test_one_region_gets_its_life_table_and_is_said_to_be_closed(report):
    text = report(frame_of("ussr").iloc[:15, :-1]).read_text(encoding="utf-8")
    assert "<td>100,000</td>" in text and "It is closed" in text and "It has one sex" in text
    assert "Not available: nobody moves between regions" in text


def test_the_comparison_and_its_files_download(report, visit):
    page = visit(report(frame_of("ussr")).as_uri())

    def download(caption, label):
        links = page.locator(f"figure:has-text('{caption}') + .downloads")
        with page.expect_download() as started:
            links.get_by_text(label).click()
        assert started.value.suggested_filename.endswith(f".{label.lower()}")
        return started.value.path()

    assert page.locator("figure").count() == page.locator("figure + .downloads").count()
    assert ">net numbers<" in download("each model of migration", "SVG").read_text("utf-8")
    curves = pd.read_csv(download("each model of migration", "CSV"))
    final = curves[curves["Years from today"] == 50].set_index(["panel", "series"])["People"]
    people = pd.read_csv(download("People in year 50", "CSV"), index_col="Region")
    ussr = example("ussr")
    for method, population in (("gross flows", ussr), ("net rates", ussr.uniregional())):
        expected = population.project(50).loc[50].sum()
        np.testing.assert_allclose(people[method], expected)
        assert final["rural", method] == pytest.approx(expected["rural"])
        assert final["All regions together", method] == pytest.approx(expected.sum())


def test_no_download_holds_a_formula(report):
    text = report(frame_of("ussr").replace("urban", "=1+1")).read_text(encoding="utf-8")
    files = [base64.b64decode(found) for found in re.findall(r'text/csv;base64,([^"]+)', text)]
    tables = [pd.read_csv(io.BytesIO(file), header=None, dtype=str) for file in files]
    cells = [cell for table in tables for cell in table.stack().dropna()]
    assert "'=1+1" in cells and not any(cell.startswith("=") for cell in cells)


def test_a_comparison_that_is_too_large_leaves_the_rest(report, monkeypatch):
    monkeypatch.setattr(projection, "MAX_CELLS", 500)
    text = report(frame_of("ussr").assign(fertility_rate=0)).read_text(encoding="utf-8")
    assert "Not available: the comparison would pass" in text and "People by year" in text
