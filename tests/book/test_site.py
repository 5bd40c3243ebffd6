"""The built book, in a browser."""

import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from replication import ledger
from replication.book.source import own_files
from replication.paths import ROOT

CODE = ["pre", "code"]
PAGES = [
    f"{path.parent.name}/{path.stem}.html"
    for pattern in ("book/*.md", "notebooks/*.ipynb")
    for path in sorted(ROOT.glob(pattern))
]


@pytest.fixture(scope="module")
def served(site):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@functools.cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@functools.cache
def anchors(path):
    return {tag["id"] for tag in parsed(path).select("[id]")}


@pytest.mark.parametrize("name", PAGES)
def test_links_images_and_markup(site, name):
    page = site / name
    for tag in parsed(page).select("[href], [src]"):
        address = urlsplit(tag.get("href", tag.get("src")))
        if address.scheme:
            assert tag.name == "a" or address.scheme == "data"
            continue
        target = (page.parent / unquote(address.path)).resolve() if address.path else page
        assert target.exists(), tag
        assert not address.fragment or unquote(address.fragment) in anchors(target), tag
    article = parsed(page).select_one("article")
    for image in article.select("img:not(.curve)"):
        assert len(image["alt"].split()) > 5 and image.find_parent("figure").select("figcaption")
    prose = "".join(text for text in article.find_all(string=True) if not text.find_parent(CODE))
    assert "<Markdown>" not in article.text
    assert not any(mark in prose for mark in ("{computed", "{published", "{reading", "{value"))


def test_every_released_claim_and_every_finding_has_an_anchor(site):
    released = (ROOT / "tests/claims/released_ids.txt").read_text().split()
    assert {*released, *(claim.id for claim in ledger())} <= anchors(site / "book/claims.html")
    assert {found.id for found in ledger().findings} <= anchors(site / "book/discrepancies.html")


def test_every_released_heading_keeps_its_anchor(site):
    lines = map(str.split, (ROOT / "tests/released/headings.txt").read_text().splitlines())
    assert [
        f"{page}#{a}" for page, *old in lines for a in old if a not in anchors(site / page)
    ] == []


@pytest.mark.parametrize("name", PAGES)
def test_each_page_renders_and_fits(read, name):
    page = read(name)
    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    for width, scheme in ((1280, "light"), (375, "dark")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        assert_fits(page, width)
        assert_tables_are_legible(page)


def assert_tables_are_legible(page):
    small = page.evaluate(
        """[...document.querySelectorAll('article :is(td, th) > p, td em, .verdict')]
        .filter(text => parseFloat(getComputedStyle(text).fontSize) < 12)
        .map(text => text.textContent)"""
    )
    assert small == []
    touching = page.evaluate(
        """[...document.querySelectorAll('article td:has(mjx-math) + td:has(mjx-math)')]
        .filter(cell => {
          const boxes = cell => [...cell.querySelectorAll('mjx-math')]
            .map(formula => formula.getBoundingClientRect());
          const end = Math.max(...boxes(cell.previousElementSibling).map(box => box.right));
          const start = Math.min(...boxes(cell).map(box => box.left));
          return !cell.closest('.claims') && start - end < 12;
        }).map(cell => cell.parentElement.textContent)"""
    )
    assert touching == []


def assert_fits(page, width):
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    # On a phone a wide table may scroll. On a desktop every table and equation must fit.
    clipped = page.evaluate(
        """phone => [...document.querySelectorAll('article table, article div.math mjx-container')]
        .filter(element => {
          const box = element.matches('table') ? element.parentElement : element;
          const scrolls = getComputedStyle(box).overflowX === 'auto';
          return box.scrollWidth > box.clientWidth + 2 && !(phone && scrolls);
        }).map(element => element.textContent.slice(0, 80))""",
        width < 600,
    )
    assert clipped == []


def test_the_menu_on_a_phone(served, visit):
    page = visit(f"{served}/index.html", 375, "dark")
    # The first page only redirects, and a click before the next has loaded is lost.
    page.wait_for_url("**/book/intro.html")
    link = page.locator(".bd-sidebar-primary").get_by_text("Glossary")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Glossary")


def test_downloads(site):
    for name in (name for name in PAGES if name.startswith("notebooks")):
        link = parsed(site / name).select_one("a[href$='.ipynb']")
        nbformat.validate(nbformat.read(site / "notebooks" / link["href"], as_version=4))
    link = parsed(site / "book/claims.html").select_one("a.download")
    assert len(pd.read_csv(site / "book" / link["href"])) == len(ledger())


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("notebooks")])
def test_every_table_and_figure_offers_its_files(site, name):
    outputs = parsed(site / name).select(".cell_output")
    for exhibit in (found for output in outputs for found in output.select("table, figure")):
        offer = exhibit.find_next(class_="downloads")
        assert offer and offer.find_parent(class_="cell") is exhibit.find_parent(class_="cell")
        numbers, *picture = (site / "notebooks" / link["href"] for link in offer.select("a"))
        table = pd.read_csv(numbers)
        assert len(table) and not any(str(column).startswith("Unnamed") for column in table)
        assert [path.suffix for path in picture] == [".svg"] * (exhibit.name == "figure")


def test_a_chart_can_be_enlarged_on_a_phone(site, visit):
    page = visit((site / "book/intro.html").as_uri(), 375)
    page.get_by_role("button", name="Enlarge").click()
    assert page.locator("dialog.enlarged img").bounding_box()["width"] > 2 * 375
    page.get_by_role("button", name="Close").click()
    expect(page.locator("dialog.enlarged")).to_be_hidden()


@pytest.mark.parametrize("name", ["book/intro.html", "book/run.html", "book/cite.html"])
def test_the_source_can_be_downloaded(site, read, name):
    if not own_files(ROOT):
        pytest.skip("this is neither a git checkout nor the book's zip file")
    page = read(name)
    with page.expect_download() as download:
        page.get_by_role("link", name="the source, with its data").click()
    with ZipFile(download.value.path()) as archive:
        names = {name.partition("/")[2] for name in archive.namelist()}
    assert {"Makefile", "requirements.txt", "notebooks/ledent.ipynb", "tests/conftest.py"} <= names


def test_no_page_offers_its_unfilled_template(site):
    assert list(site.glob("_sources/**/*.md")) == []
    assert not parsed(site / "book/discrepancies.html").select("a[href$='.md']")
