"""Dark mode, phones, print and accessibility, in a browser."""

import os
import re

import numpy as np
import pytest
from playwright.sync_api import expect


def luminance(colour):
    """As the Web Content Accessibility Guidelines define it, of a colour such as rgb(1, 2, 3)."""
    parts = np.array(re.findall(r"[\d.]+", colour)[:3], dtype=float) / 255
    linear = np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def style(locator, name):
    return locator.evaluate_all("(all, name) => all.map(e => getComputedStyle(e)[name])", name)


def assert_legible(row, background):
    for colour in style(row.locator("p, em, a"), "color"):
        darker, lighter = sorted(map(luminance, (colour, background)))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, (colour, background)


def test_highlighted_and_hovered_rows_are_legible(read):
    page = read("book/claims.html#ledent.table1.rogers.ussr.share_limit")
    marked, hovered = page.locator("tr:has(:target)"), page.locator("tr:has(:target) + tr")
    hovered.locator(".verdict").hover()
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        assert_legible(marked, style(marked.locator("td"), "backgroundColor")[0])
        assert_legible(hovered, style(hovered, "backgroundColor")[0])


def test_the_small_curves_keep_their_size_in_dark_mode(read):
    curves = read("notebooks/ledent.html", scheme="dark").locator("img.curve")
    assert set(style(curves, "padding")) == {"0px"} and set(style(curves, "width")) == {"54px"}


def test_group_labels_stay_in_view_while_a_table_scrolls(read):
    page = read("notebooks/rogers_philipov.html", 320)
    moves = page.locator("table.comparison tbody td[colspan] p").evaluate_all(
        """labels => labels.map(label => {
          const box = label.closest('table').parentElement;
          box.scrollLeft = box.scrollWidth;
          const left = element => element.getBoundingClientRect().left;
          return {scrolled: box.scrollLeft, hidden: left(box) - left(label)};
        })"""
    )
    assert max(move["scrolled"] for move in moves) > 50
    assert max(move["hidden"] for move in moves) <= 0


def test_printing_is_dark_on_white_with_the_title_and_the_folded_lists(read):
    page = read("book/data.html", scheme="dark")
    page.evaluate(
        """addEventListener('beforeprint', () => window.printed = {
          colour: getComputedStyle(document.querySelector('article p')).color,
          closed: document.querySelectorAll('article details:not([open])').length,
        })"""
    )
    page.pdf()
    printed = page.evaluate("printed")
    assert luminance(printed["colour"]) < 0.05 and printed["closed"] == 0
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.locator("article details").count() > page.locator("details[open]").count() == 0

    page = read("book/summary.html")
    page.emulate_media(media="print")
    expect(page.locator("h1:visible")).to_have_text([re.compile("Summary")])


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (375, "dark")])
@pytest.mark.parametrize(
    "name",
    [
        "book/intro.html",
        "book/summary.html",
        "book/discrepancies.html",
        "book/explorer.html",
        "notebooks/ledent.html",
        "search.html?q=0.894",
    ],
)
def test_axe_finds_no_fault(request, name, width, scheme):
    if "AXE_CORE" not in os.environ:
        pytest.skip("set AXE_CORE to the file axe.min.js of the npm package axe-core")
    page = request.getfixturevalue("read")(name, width, scheme)
    page.add_script_tag(path=os.environ["AXE_CORE"])
    # To preload is to fetch the style sheets, which a page on disk may not do.
    found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in found] == []
