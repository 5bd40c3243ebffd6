"""The built book, in a browser."""

import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from replication import example, ledger
from replication.book.build import build
from replication.paths import ROOT

CODE = ["pre", "code"]
PAGES = [
    f"{path.parent.name}/{path.stem}.html"
    for pattern in ("book/*.md", "notebooks/*.ipynb")
    for path in sorted(ROOT.glob(pattern))
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return build(tmp_path_factory.mktemp("site")).parent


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
@pytest.mark.parametrize(
    ("width", "schemes"), [(1280, ("light", "dark")), (375, ("dark", "light"))]
)
def test_each_page_renders_and_fits(site, visit, name, width, schemes):
    page = visit((site / name).as_uri(), width, schemes[0])
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    for scheme in schemes:
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        assert_fits(page, width)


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


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_menu_on_a_phone(served, visit, scheme):
    page = visit(f"{served}/book/intro.html", 375, scheme)
    link = page.locator(".bd-sidebar-primary").get_by_text("Glossary")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Glossary")


def test_search(served, visit):
    page = visit(f"{served}/index.html", scheme="dark")
    # The first page only redirects, and a click before the next has loaded is lost.
    page.wait_for_url("**/book/intro.html")
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill("returners")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results")).to_contain_text("Rogers and Philipov")


@pytest.mark.parametrize("country", ["USSR", "Germany", "Turkey"])
def test_the_explorer_shows_the_packages_numbers_without_a_server(site, visit, country):
    page = visit((site / "book/explorer.html").as_uri())
    population = example(country.lower())

    def assert_shows(fertility, migration):
        factors = (
            dict(zip(population.regions, pair, strict=True)) for pair in (fertility, migration)
        )
        stable = population.scale(*factors).stable()
        expect(page.locator("#growth")).to_have_text(f"{stable.growth_rate:.2%}".replace("-", "−"))
        expect(page.locator("#urban")).to_have_text(f"{stable.share.iloc[0]:.1%}")
        widths = page.locator("#pyramid rect").evaluate_all(
            "bars => bars.map(bar => bar.width.baseVal.value)"
        )
        shares = (stable.age_composition * stable.share).to_numpy().T.ravel()
        assert [width / sum(widths) for width in widths] == pytest.approx(shares, abs=2e-4)

    page.select_option("#controls select", country)
    for slider, position in zip(page.locator("#controls input").all(), "4106", strict=True):
        slider.fill(position)
    assert_shows((1.5, 0.75), (0.25, 1.75))
    page.get_by_role("button", name="Observed rates").click()
    assert_shows((1, 1), (1, 1))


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
