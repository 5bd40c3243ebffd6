from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import example, ledger
from replication.errors import InputError
from replication.papers import menashe_oren
from replication.papers.menashe_oren import summary
from replication.papers.menashe_oren.estimation import stored
from replication.papers.menashe_oren.inputs import EXAMPLE, SECTORS, population, printed


@pytest.fixture(scope="module")
def states():
    return menashe_oren.stable_states(menashe_oren.continent_inputs())


@pytest.mark.parametrize("key", [("Africa", "1985-1999", "male"), ("Asia", "2000-2014", "female")])
@pytest.mark.parametrize("sector", SECTORS)
@pytest.mark.parametrize(("run", "factor"), [("without", 0), ("with", 1)])
def test_the_batch_agrees_with_one_population_at_a_time(states, key, sector, run, factor):
    alone = population(*key).only(sector).scale(migration=factor)
    years, row = alone.time_to_stability(), (*key, sector)
    assert states.growth[run][row] == pytest.approx((alone.stable().growth_factor - 1) / 5)
    assert states.years[run][row] == years
    assert states.size[run][row] == pytest.approx(
        alone.project(int(years)).loc[years, sector].sum()
    )
    assert states.dependency()[run][row] == pytest.approx(
        alone.age_summary(stable=True)["total_dependency"].item()
    )


def test_only_latin_america_with_migration_is_unknown(states):
    for table in (states.growth, states.years, states.percent_urban(), states.percent_urban(50)):
        assert table["without"].notna().all()
        assert table["with"].isna().tolist() == [row[0] == "LAC" for row in table.index]


def test_the_stopping_rule_starts_at_the_second_step(states):
    assert (menashe_oren.stable_states(states.inputs, tolerance=2).years["without"] == 10).all()


def test_the_share_urban_drifts_to_zero_or_one(states):
    assert set(states.percent_urban(5000)["without"].round(3)) == {0}
    doubled = states.inputs.assign(net_migration_rate=2 * states.inputs["net_migration_rate"])
    ends = menashe_oren.stable_states(doubled).percent_urban(5000)["with"]
    assert set(ends["Asia"].round(3)) == {100}


def test_the_order_of_the_rows_does_not_matter(states):
    shuffled = menashe_oren.stable_states(states.inputs.sample(frac=1, random_state=0))
    pd.testing.assert_frame_equal(shuffled.growth, states.growth)


def test_pinned_sex_ratios_start_as_at_birth(states):
    assert states.sex_ratios(pinned=True)["with"]["Asia", "2000-2014", "urban", 0] == pytest.approx(
        1.097
    )


def test_newborns_survival_lowers_growth_as_lotka_expects(states):
    # African boys in 1977, by the UN's two ratios, over a generation of about 28 years.
    row = ("Africa", "1970-1984", "male", "urban")
    slope = (1 + 5 * states.growth["without"][row]) / 28
    expected = slope * np.log(0.92243408 / 0.83623706)
    assert states.newborn_bias()[row] == pytest.approx(expected, rel=0.05)


def test_bad_inputs_are_refused(states):
    for inputs, message in [
        (states.inputs[1:], "one row for each of the ages"),
        (states.inputs.assign(survival_ratio=np.nan), "column 'survival_ratio'"),
        (states.inputs.drop(columns="birth_share"), "no column 'birth_share'"),
    ]:
        with pytest.raises(InputError, match=message):
            menashe_oren.stable_states(inputs)
    with pytest.raises(InputError, match="multiple of 5"):
        states.percent_urban(12)
    with pytest.raises(InputError, match="no fit 'best'"):
        menashe_oren.continent_inputs("best")
    with pytest.raises(InputError, match="no migration rates"):
        population("LAC", "1970-1984", "male")


@pytest.mark.parametrize("fit", stored.NET_RATES)
def test_the_stored_net_rates_are_in_less_out(fit):
    arriving, leaving = stored.gross_rates(fit).to_numpy().T
    net = menashe_oren.continent_inputs(fit).query("age > 0")["net_migration_rate"].dropna()
    np.testing.assert_allclose(net, arriving - leaving, rtol=2e-5, atol=2e-7)


def test_the_stored_age_shares_hold_table_a3s_population(states):
    people = stored.part(states.structure, *EXAMPLE)["observed"]
    women = menashe_oren.table_a3().counts[:, 0]
    np.testing.assert_allclose(people, women / women.sum(), atol=3e-5)


def test_swapping_the_sectors_overturns_the_conclusions(states):
    swapped = states.inputs.rename({"rural": "urban", "urban": "rural"})
    found = menashe_oren.conclusions(menashe_oren.stable_states(swapped))
    for name in (
        *("figure_a3.urban_lower", "figure4.urban_narrower", "figure4.urban_changes_more"),
        *("figure5.children", "figure6.asia_urban", "figure6.rural_africa_young"),
        *("figure7.urban_gains", "figure7.rural_loses", "figure7.rural_faster"),
        *("figure8.migration_urbanizes", "figure8.lac_half", "figure8.falls"),
    ):
        assert not found[name].holds, name


def test_splitting_the_un_figures_gives_the_stored_rates():
    ours, kept = printed().populations, menashe_oren.continent_inputs()
    for column in ("survival_ratio", "fertility_per_1000", "birth_share", "net_migration_rate"):
        pd.testing.assert_series_equal(ours[column], kept[column], rtol=1e-6)
    np.testing.assert_allclose(ours["population"], kept["population"], atol=1e-3)


def test_a_gap_changes_only_its_own_continent_and_rate():
    gaps = menashe_oren.table_a2()
    gaps.loc[("Africa", "urban"), "tfr"] = gaps.loc[("Africa", "rural"), "tfr"]
    # The order of the rows must not decide which sector is which.
    after, before = replace(printed(), gaps=gaps[::-1]).populations, printed().populations
    differs = (after - before).abs().groupby("continent").max() > 0
    assert differs.to_numpy().sum() == 1 and differs["fertility_per_1000"]["Africa"]
    births = after["fertility_per_1000"]["Africa"]["1985-1999"]["male"]
    un = menashe_oren.un_estimates()["fertility_per_1000"]["Africa"]["1985-1999"]["female"]
    for sector in SECTORS:
        np.testing.assert_allclose(births[sector], un)


def test_swapping_the_sexes_overturns_the_remarks_on_who_moves():
    swap, migration = {"female": "male", "male": "female"}, menashe_oren.refitted_migration()
    swapped = replace(migration, rates=migration.rates.rename(swap))
    found = menashe_oren.migration_statements(swapped, menashe_oren.continent_inputs().rename(swap))
    for name in ("figure_a1", "figure_a1.asia_wider", "figure_a1.africa_men"):
        assert not found[name].holds, name
    assert not found["figure_a7.africa_pattern"].holds
    assert found["figure_a7.boys_per_100_girls"].value > 100


def test_boys_per_100_girls_is_compared_unrounded():
    rates = stored.gross_rates(at="period")["in_migration_rate"]["Africa"]["1985-1999"]
    ratios = (rates["male"] / rates["female"]).unstack("age").loc[:, :15]
    (claim,) = ledger("menashe_oren").select("figure_a7.boys_per_100_girls")
    assert claim.computed == pytest.approx(100 * ratios.to_numpy().mean(), rel=1e-4)
    assert claim.verdict == "differs"


def test_conclusions_notice_an_edit_to_the_same_states():
    states = menashe_oren.stable_states(menashe_oren.continent_inputs())
    assert menashe_oren.conclusions(states)["figure6.asia_urban"].holds
    states.structure["with"] = states.structure["without"]
    assert not menashe_oren.conclusions(states)["figure6.asia_urban"].holds


def test_only_the_weights_change_the_conclusions():
    fits = menashe_oren.compare_fits()
    assert fits["miss"].round(1).tolist() == [0.7, 47.6, 155.4, 88.0]
    assert fits["changed"].to_dict() == {
        "calibrated": 0,
        "untuned": 0,
        "literal": 8,
        "unweighted": 8,
    }
    assert not summary.holding("literal")[["figure5.similar", "figure6.similar"]].any()
    quoted = summary.headlines()
    assert (quoted["conclusions"], quoted["conclusions_holding"]) == (25, 24)
    assert quoted["conclusions_changed"] == 0
    for name, changes in {"africa": [-0.002, -0.003], "asia": [-0.025, -0.029]}.items():
        key = f"{name}_dependency"
        assert np.round([quoted[key], quoted[f"{key}_untuned"]], 3).tolist() == changes
        assert quoted[f"{key}_low"] < quoted[key] < quoted[f"{key}_high"]


def test_an_interval_is_given_only_for_the_packages_own_change(states):
    growth = 100 * states.growth.xs(("2000-2014", "female"), level=["period", "sex"])
    effects = growth.rename(lambda sector: f"{sector} growth", level="sector")
    effects.loc[("Asia", "rural growth"), "with"] += 0.001
    found = menashe_oren.with_intervals(effects[::-1], states.inputs, "2000-2014").dropna()
    assert set(found.index) == {
        *(("Africa", "rural growth"), ("Africa", "urban growth"), ("Asia", "urban growth"))
    }
    assert found.eval("low < change < high").all()


def test_the_order_of_table_a2s_rows_and_columns_does_not_matter():
    gaps = menashe_oren.table_a2()
    pd.testing.assert_frame_equal(
        menashe_oren.rebuilt_table_a3(gaps.iloc[::-1, ::-1]), menashe_oren.rebuilt_table_a3(gaps)
    )


def test_the_unit_and_the_names_of_the_continents_do_not_matter(states):
    mine = states.inputs.loc[["Asia"]].rename({"Asia": "Atlantis"})
    mine["population"] *= 1e7
    found = menashe_oren.stable_states(mine).percent_urban()
    np.testing.assert_allclose(found.loc["Atlantis"], states.percent_urban().loc["Asia"])


def test_tables_of_another_form_are_refused(states):
    m, inputs, towns = menashe_oren, states.inputs, {"rural": "village", "urban": "city"}
    two_regions = population("Asia", "1985-1999", "female")
    women, asia = inputs.query("sex == 'female'"), inputs.loc[["Asia"]]
    for call, message in [
        (lambda: m.input_table(two_regions), "one region"),
        (lambda: m.table_a4(two_regions), "one region"),
        (lambda: m.appendix_statements(example("germany")), "net migration rates"),
        (lambda: m.input_table(inputs), "net migration rates"),
        (lambda: m.rebuilt_table_a3(m.table_a2().rename(towns)), "a rural and an urban row"),
        (lambda: m.rebuilt_table_a3(m.table_a2().iloc[:, 1:]), "the columns of table_a2"),
        (lambda: m.stable_states(inputs.reset_index()), "by population and age"),
        (lambda: m.stable_states(two_regions), "by population and age"),
        (lambda: m.stable_states(asia.rename(towns)).percent_urban(), "rural and urban rows"),
        (lambda: m.stable_states(women).sex_ratios(), "female and male rows"),
        (lambda: m.conclusions(m.stable_states(asia)), "all the populations"),
        (lambda: m.migration_statements(m.refitted_migration(), asia), "Africa and Asia"),
        (lambda: m.continent_inputs(tables={"migration": inputs}), "no table 'migration'"),
        (lambda: replace(printed(), un=printed().un[1:]).populations, "the ages 0, 5"),
        (lambda: m.with_intervals(states.growth, inputs, "1985-1999"), "continent and measure"),
        (lambda: m.with_intervals(states.percent_urban(), inputs, "1990"), "no period '1990'"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
