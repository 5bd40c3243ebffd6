"""The explorer, in a browser and without a server."""

import pytest
from playwright.sync_api import expect

from replication import example


@pytest.mark.parametrize("country", ["USSR", "Germany", "Turkey"])
def test_the_explorer_shows_the_packages_numbers(read, country):
    page = read("book/explorer.html")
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


def test_a_view_can_be_shared(read, visit):
    page = read("book/explorer.html")
    page.get_by_role("combobox", name="Country").select_option("Turkey")
    page.get_by_role("slider", name="Rural fertility").fill("0")
    page.get_by_role("slider", name="Migration to the cities").fill("5")
    assert page.url.endswith("?country=Turkey&rural-fertility=0.5&to-cities=1.5")
    expect(page.get_by_role("link", name="Link to this view")).to_have_js_property("href", page.url)
    assert visit(page.url).inner_text("#controls") == page.inner_text("#controls")


def test_a_mistyped_link_shows_the_observed_rates(read):
    page = read("book/explorer.html?country=Atlantis&to-cities=9&urban-fertility=x")
    expect(page.locator(".sliders b")).to_have_text(["×1"] * 4)
    expect(page.locator("#controls select")).to_have_value("USSR")


def test_the_labels(read):
    page = read("book/explorer.html")
    expect(page.locator(".results")).to_contain_text("observed in 1970")
    expect(page.locator("#pyramid")).to_contain_text("70+")
    page.evaluate("EXPLORER.countries.Germany.growth.fill(-0.004)")
    page.select_option("#controls select", "Germany")
    expect(page.locator("#growth")).to_have_text("0.00%")
    expect(page.locator(".results")).to_contain_text("observed in 2005")
    expect(page.locator("#pyramid")).not_to_contain_text("+")
