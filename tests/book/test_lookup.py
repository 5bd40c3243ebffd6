"""Search, the filter of claims, and links, in a browser and without a server."""

import re

import pytest
from playwright.sync_api import expect

from replication import ledger

CLAIM = "ledent.table1.rogers.ussr.share_limit"


def test_a_printed_number_leads_to_its_claim(read):
    page = read("book/run.html")
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill(ledger()[CLAIM].published)
    page.keyboard.press("Enter")
    page.locator("#search-results a").first.click()
    # The paper prints this number in its text and in Table 1.
    page.wait_for_url("**/claims.html#ledent.*rogers.ussr.share_limit")
    expect(page.locator("tr:has(:target)")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    ("query", "found"), [("0.894", "0.894"), ("285,019", "285,?019"), ("Rosch", "Ro\u0308sch")]
)
def test_search_finds_numbers_and_accented_names(read, query, found):
    page = read(f"search.html?q={query}")
    expect(page.locator("#search-results li").first).to_contain_text(re.compile(found))


def test_search_leads_to_an_exhibit_and_to_a_function(read):
    page = read("search.html?q=ledent table 1")
    expect(page.locator("#search-results a").first).to_have_attribute(
        "href", "notebooks/ledent.html#table-1"
    )
    page.get_by_label("Words, or a number").fill("read_table")
    page.get_by_label("Words, or a number").press("Enter")
    expect(page.locator("#search-results a").first).to_contain_text("read_table")
    page.get_by_label("Words, or a number").fill("<b>quagga</b> (")
    page.get_by_label("Words, or a number").press("Enter")
    expect(page.locator("#search-status")).to_have_text("No results.")


def test_what_a_query_matches(read):
    cases = {
        "285019": (["285,019", "285019.4"], ["1,285,019", "0.285019"]),
        "0.025": ([".025", "−0.0251"], ["10.025", "1.025", "0.25"]),
        "-1.5%": (["−1.5"], ["11.5", "15"]),
        "3": (["of 3."], ["30", "0.3", "3.1"]),
        "Table 3": (["table 3."], ["Table 30", "Table 1 has 3"]),
        "Rösch migrants": (["Migrant, Rosch"], ["Rosch", "immigrants Rosch"]),
        "Ledent's 1970-2000": (["Ledent’s 1970–2000"], ["Ledent 1970"]),
    }
    page = read("search.html")
    matching = "([q, texts]) => texts.filter(text => patternsOf(q).every(p => p.test(text)))"
    for query, (hits, misses) in cases.items():
        assert page.evaluate(matching, [query, hits + misses]) == hits


@pytest.mark.parametrize("width", [1280, 375])
def test_the_claims_can_be_filtered_under_a_header_that_stays(read, width):
    page = read(f"book/claims.html#{CLAIM}", width)
    header = page.locator("table:has(:target) thead")
    expect(header).to_be_in_viewport(ratio=1)
    above, row = header.bounding_box(), page.locator("tr:has(:target)").bounding_box()
    assert 40 < above["y"] < above["y"] + above["height"] <= row["y"] < 300

    rows = page.locator("tbody tr:not([hidden])")
    page.select_option("[name=paper]", "Ledent (1978)")
    page.select_option("[name=verdict]", "differs")
    count = ledger("ledent").count("differs")
    expect(rows).to_have_count(count)
    expect(page.locator("output")).to_have_text(f"{count} of {len(ledger())} claims")
    page.fill("#claim-filters input", ledger()[CLAIM].published)
    # The paper prints this number in its text and in Table 1.
    expect(rows).to_have_count(2)
    expect(page.locator("tbody tr:visible").last).to_contain_text(CLAIM)

    page.evaluate("name => location.hash = name", ledger().claims[0].id)
    expect(page.locator("tr:has(:target)")).to_be_in_viewport()
    expect(rows).to_have_count(len(ledger()))


def top_of(locator):
    return locator.bounding_box()["y"]


def test_a_link_lands_on_the_top_of_its_exhibit(read):
    page = read("notebooks/schmidbauer.html#figure-8")
    picture = page.locator("figure:has(:target) img")
    expect(picture).to_be_in_viewport()
    assert 48 <= top_of(picture) < 120
    page.evaluate("location.hash = 'table-4'")
    caption = page.locator("p:has(> :target)")
    expect(caption).to_contain_text("Table 4.")
    expect(caption).to_be_in_viewport()
    assert 48 <= top_of(caption) < 120


def test_a_link_opens_the_fold_that_it_leads_into_or_points_at(read):
    page = read("notebooks/ledent.html")
    link = page.get_by_role("link", name="Details").first
    for _ in range(2):
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = false)")
        link.click()
        expect(page.locator("p:has(> :target)")).to_be_in_viewport()
        expect(page.locator("p:has(> :target)")).to_be_visible()
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = false)")
    page.evaluate("location.hash = 'discrepancies'")
    expect(page.locator("section:has(:target) .claim-id").first).to_be_in_viewport()

    page = read(f"book/discrepancies.html#{ledger()[CLAIM].finding}")
    expect(page.get_by_role("link", name=CLAIM)).to_be_in_viewport()
