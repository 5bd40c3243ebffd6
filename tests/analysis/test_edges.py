"""Ordinary tables at the edges of the model: empty regions, sparse flows, infants and the old."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from replication import ModelError, Notice, example, read_table
from replication.analysis.mortality import Mortality
from replication.paths import ROOT
from tests.io.support import ONE_SEX, says
from tests.support import edited, peopled, random_rates

pytestmark = ONE_SEX

CASES = Path(__file__).with_name("cases")


def unreached(how):
    """The USSR with a fast-growing countryside in which no child will ever be born."""
    population = read_table(CASES / "empty_source.csv")
    if how == "old people live there":
        counts = population.counts.copy()
        counts[-3:, 1] = 500
        return replace(population, counts=counts)
    if how == "old people move there":
        return replace(population, rates=edited(population.rates, "migration", (13, 1, 0), 0.01))
    return population


def test_a_region_that_nobody_reaches_has_no_share():
    with pytest.warns(Notice, match="nobody lives in 'rural' or ever will"):
        stable = unreached("empty").stable()
    assert stable.growth_factor == pytest.approx(0.9886, abs=5e-5)
    assert stable.share.tolist() == [1, 0]


@pytest.mark.parametrize("how", ["empty", "old people live there", "old people move there"])
@pytest.mark.filterwarnings("ignore:.*(no migrants reach|nobody lives in)")
def test_rates_that_apply_to_nobody_play_no_part(how):
    population = unreached(how)
    urban, last = population.only("urban"), population.project(3000).loc[3000].sum()
    assert population.stable().growth_factor == pytest.approx(urban.stable().growth_factor)
    np.testing.assert_allclose(population.stable().share, last / last.sum(), atol=1e-12)
    for method in ("net_reproduction_rate", "generation_times", "damping_ratio"):
        np.testing.assert_allclose(getattr(population, method)(), getattr(urban, method)())
    rest = population.scale(fertility=1 / urban.net_reproduction_rate()).project(3000).loc[3000]
    assert population.momentum() == pytest.approx(rest.sum().sum() / population.counts.sum())
    values = population.reproductive_values()
    np.testing.assert_allclose(values["urban"], urban.reproductive_values()["urban"], atol=1e-12)
    assert values["rural"].iloc[:12].isna().all()
    sweep = population.sweep("fertility", 4).query("x == 1")
    np.testing.assert_allclose(sweep["lambda"], urban.stable().growth_factor)
    fewer = population.scale(fertility=0.9)
    gap = fewer.stable().growth_rate - population.stable().growth_rate
    assert population.decompose(fewer).loc["urban", "fertility"] == pytest.approx(gap)


def test_sensitivities_are_those_of_the_reached_region():
    population = unreached("empty")
    table, alone = population.sensitivities(), population.only("urban").sensitivities()
    own = table.query("region == 'urban' and rate != 'migration'")
    np.testing.assert_allclose(own["sensitivity"], alone["sensitivity"], atol=1e-12)
    assert not table.query("region == 'rural'")["sensitivity"].any()
    # The least flow to the countryside would make its growth that of the whole.
    assert table.query("destination == 'rural' and age == 20")["sensitivity"].isna().all()


def test_a_population_past_childbearing_has_no_stable_one():
    ussr = example("ussr")
    with pytest.raises(ModelError, match="will ever give birth"):
        replace(ussr, counts=ussr.counts * (np.arange(15) > 11)[:, None]).stable()


@pytest.mark.filterwarnings(
    "ignore:(no migrants reach|nobody lives in|the regions are not connected)"
)
@given(st.integers(0, 1000), st.sampled_from([0.5, 0.8, 0.95]), st.sampled_from([0, 0.6, 0.9]))
def test_the_stable_population_is_where_any_sparse_table_s_projection_goes(seed, zeros, empty):
    population = peopled(random_rates(seed, 5, zeros=zeros), seed, empty)
    assume(population.counts[:6].any())
    people, power = population.table().to_numpy().T.flatten(), population.matrix().to_numpy()
    stable = population.stable()
    # A billion steps, by squaring, among the states that hold anybody on the way.
    kept = np.linalg.matrix_power(np.eye(40) + power, 40) @ people > 0
    power = power[kept][:, kept]
    for _ in range(30):
        power = power @ power / (power @ power).max()
    people[kept] = power @ people[kept]
    people /= people.sum()
    assert (population.matrix() @ people).sum() == pytest.approx(stable.growth_factor)
    np.testing.assert_allclose(stable.share, people.reshape(5, 8).sum(axis=1), atol=1e-7)


@given(st.integers(0, 1000), st.sampled_from(["linear", "exponential"]))
def test_sparse_flows_are_projected_by_birthplace(seed, formula):
    population = peopled(random_rates(seed, 8, zeros=0.8, transitions=formula), seed, empty=0.5)
    path = population.project_by_birthplace(50)
    assert path.min().min() >= 0
    np.testing.assert_allclose(
        path.groupby(["year", "age"]).sum(), population.project(50), atol=1e-9
    )


def test_a_chain_of_regions_has_no_negative_people():
    assert read_table(CASES / "sparse_flows.csv").project_by_birthplace(100).min().min() == 0


def test_old_age_rates_take_greville_s_formula():
    population = read_table(CASES / "old_age_rates.csv", birth_share=1)
    death = population.rates.death[19, 0]
    dying = population.full_life_table().loc[("all", 95), "qx"]
    assert dying == pytest.approx(1 - np.exp(-5 * death - 125 * death**2 * 0.095 / 12))
    alone = Mortality(population.regions, tuple(population.ages), population.rates.death)
    pd.testing.assert_frame_equal(alone.full_life_table(), population.full_life_table())
    with pytest.raises(ModelError, match="linear formula"):
        replace(alone, transitions="linear").life_expectancy()


@pytest.fixture
def infants():
    with pytest.warns(Notice, match="0 and 1-4"):
        return read_table(CASES / "infants.csv")


def test_infants_die_early(infants):
    later = infants.project(5).loc[5, "all"]
    assert later[[0, 5]].tolist() == pytest.approx([48_347, 36_493], rel=3e-4)
    table = pd.read_csv(CASES / "infants.csv")
    alone = Mortality(("all",), (0, 1, *range(5, 65, 5)), table[["death_rate"]].to_numpy())
    pd.testing.assert_frame_equal(alone.full_life_table(), infants.full_life_table())
    np.testing.assert_allclose(alone.full_life_table()["mx"], table["death_rate"])


@says("nobody survives the last")
def test_the_net_form_says_that_it_lets_too_many_newborns_survive():
    with pytest.warns(Notice, match="first survival ratio.*rates form"):
        population = read_table(CASES / "net_birth_survival.csv", birth_share=1)
    assert population.project(5).loc[(5, 0), "all"] == pytest.approx(51_437, abs=0.5)


def test_derived_populations_keep_their_infants(infants):
    for same in (infants.aggregate(), infants.only("all"), infants.uniregional()):
        np.testing.assert_allclose(same.project(10), infants.project(10))


def test_mortality_alone_by_sex_and_region_with_any_widths():
    death = np.broadcast_to([[0.02, 0.04], [0.05, 0.1]], (4, 2, 2))
    mortality = Mortality(("a", "b"), (0, 3, 10, 25), death)
    assert mortality.life_expectancy().to_dict() == pytest.approx(
        {("female", "a"): 50, ("female", "b"): 25, ("male", "a"): 20, ("male", "b"): 10}
    )
    assert mortality.full_life_table().loc[("male", "a", 3), "qx"] == pytest.approx(0.35 / 1.175)


def test_the_un_s_life_expectancies(outside):
    keys = ["country_code", "period"]
    death = pd.read_csv(outside / "wpp2019_mx_women.csv").pivot(
        index="age", columns=keys, values="mx"
    )
    theirs = pd.read_csv(outside / "wpp2019_e0_women.csv").set_index(keys)["e0"][death.columns]
    mortality = Mortality(tuple(map(str, death.columns)), tuple(death.index), death.to_numpy())
    gaps = (theirs - mortality.life_expectancy().to_numpy()).abs()
    assert len(gaps) == 402 and gaps.groupby("period").mean().max() < 0.2

    page = (ROOT / "book/models.md").read_text(encoding="utf-8").replace("−", "-")
    table = mortality.full_life_table()
    for ages in (mortality.ages, tuple(range(0, 90, 5)), (0, 15, 65)):
        starts = np.searchsorted(death.index, ages)
        dx, lived = (
            np.add.reduceat(table[c].values.reshape(402, -1).T, starts) for c in ("dx", "Lx")
        )
        gaps = Mortality(mortality.regions, ages, dx / lived).life_expectancy().to_numpy() - theirs
        early, late = (
            f"{part.mean():.2f} | {part.min():.1f}" for _, part in gaps.groupby("period")
        )
        assert f"| {late} | {early} |" in page


def test_the_years_lived_by_those_who_die():
    table = Mortality(("a",), (0, 4, 10), np.array([[0.01], [0.03], [0.1]])).full_life_table()
    assert table["ax"].tolist() == pytest.approx([2, 3, 10])


def test_survivors_at_age_1_are_counted_by_region_of_birth():
    timing = np.repeat([[3], [0.5]], 3, axis=1)
    rates = random_rates(0, transitions="auto", infant_timing=timing)
    rates = edited(rates, "death", 0, 0.02)
    survivors = peopled(rates).full_life_table().xs(1, level="age")["lx"]
    np.testing.assert_allclose(survivors, 100_000 * np.exp(-0.06))
