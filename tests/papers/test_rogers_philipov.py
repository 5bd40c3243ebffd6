from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, ModelError, example, ledger
from replication.claims.joint import joint_fit
from replication.claims.rounding import jacobian
from replication.papers import rogers_philipov as paper
from replication.papers.catalogue import study
from replication.papers.data import half_units
from replication.papers.rogers_philipov import inputs, rounding

NAME, MEAN_GROWTH = "rogers_philipov", "table1.uniregional.ussr.growth"
HALVES = {name: half_units("ussr", name) for name in inputs.SCHEDULES.values()}
USSR = inputs.ussr()
LOPSIDED = USSR.scale(migration={"urban": 3, "rural": 0.2}, fertility={"rural": 1.3})


@pytest.mark.parametrize("rate", [1, 2, 3])
def test_the_scenario_meets_the_conditions_of_figure_1(rate):
    system = paper.hypothetical(rate)
    np.testing.assert_allclose(system.life_expectancy(), [[49, 21], [21, 49]])
    np.testing.assert_allclose(5 * system.rates.fertility.sum(axis=0), [1, rate])


def public_cells(population):
    """Every compared cell by age, through the public functions and for one population."""
    tables = {
        "Table 1": paper.table1(population),
        "Table 2": paper.table2(population),
        "Table 3": paper.table3(population),
        "Appendix B": paper.appendix_b(population),
    }
    return {k: v for name, table in tables.items() for k, v in cells(NAME, name, table).items()}


def misprinted(fit, population=USSR):
    """The cells that the inputs of a fit do not give as printed."""
    found = public_cells(inputs.with_schedules(population, fit.inputs))
    claims = {name: ledger(NAME)[name] for name in found}
    wrong = [k for k, c in claims.items() if float(c.format(found[k], 0)) != float(c.published)]
    return found, wrong


def test_the_inputs_that_the_joint_test_finds_give_the_printed_tables():
    fit = paper.joint_test(USSR)
    halves = {"population": 0.5, "fertility_rate": 5e-6, "death_rate": 5e-5}
    for name, printed in inputs.schedules(USSR).items():
        assert np.abs(fit.inputs[name] - printed).max() <= halves.get(name, 5e-5) * (1 + 1e-9)
        assert not fit.inputs[name][printed == 0].any()
    _, wrong = misprinted(fit)
    assert len(fit.misses) == 203
    assert [name for name in wrong if name.startswith("table")] == [MEAN_GROWTH]


def test_subtracting_rounded_years_gives_the_printed_returners_and_every_other_cell():
    fit = paper.joint_test(USSR, totals=True, returners_by_difference=True)
    found, wrong = misprinted(fit)
    assert fit.passes and len(fit.misses) == 211
    assert {name for name in wrong if ".returners.years" not in name} == {MEAN_GROWTH}
    for region, printed in (("urban", 9.84), ("rural", 6.84)):
        stayers, returners = (found[f"table3.{region}.{s}.years"] for s in ("stayers", "returners"))
        assert round(stayers + returners, 2) - round(stayers, 2) == pytest.approx(printed)


def test_leaving_out_one_other_cell_repairs_the_joint_test_too():
    rows = study(NAME).rows
    printed = {name: rows[name].published for name in public_cells(USSR)}
    printed[f"weighted.{MEAN_GROWTH}"] = printed.pop(MEAN_GROWTH)

    def compute(columns):
        return {k: v for k, (v,) in rounding._cells([inputs.with_schedules(USSR, columns)]).items()}

    given = compute, inputs.schedules(USSR), HALVES
    _, slopes = rounding._linearised(USSR)
    assert not joint_fit(*given, printed, slopes).passes
    del printed["table1.biregional.rural.population.15"]
    assert joint_fit(*given, printed, slopes).passes


@pytest.mark.parametrize("method", ["Unweighted national death rates", "Newborns never migrate"])
def test_the_batched_slopes_are_those_of_one_run_at_a_time(method):
    population = paper.wrong_methods(LOPSIDED)[method]
    # The out-migration rates come last among the rounded inputs. Those of two ages will do.
    halves = HALVES["outmigration_rate"] * (np.arange(15) >= 13)[:, None]
    one_by_one = jacobian(
        lambda columns: public_cells(inputs.with_schedules(population, columns)),
        inputs.schedules(population),
        {"outmigration_rate": halves},
    )
    values, slopes = rounding._linearised(population)
    for name, value in public_cells(population).items():
        assert values[name] == pytest.approx(value)
        np.testing.assert_allclose(slopes[name][-4:], one_by_one[name], rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("years", [5, 50])
def test_the_tables_are_the_general_projections_at_any_horizon(years):
    first, second = paper.table1(LOPSIDED, years), paper.table2(LOPSIDED, years)
    for table, model in (
        (first["Biregional"]["Thousands"], LOPSIDED),
        (first["Uniregional"]["Thousands"], LOPSIDED.uniregional()),
        (second[["Thousands"]], LOPSIDED.aggregate()),
    ):
        np.testing.assert_allclose(table[:15], model.project(years).loc[years])


def test_table_3_by_residence_and_by_birth_are_the_margins_of_life_expectancy():
    for by, axis in (("birth", 1), ("residence", 0)):
        years = paper.table3(LOPSIDED, by=by).xs("years", level=1)
        np.testing.assert_allclose(years["Residents"], LOPSIDED.life_expectancy().sum(axis=axis))


def test_the_two_lists_of_statements_hold_every_claim_outside_the_tables():
    crude = paper.crude_ussr()
    by_age, without = paper.statements(USSR, crude), paper.crude_statements(crude)
    outside = [name for name, row in study(NAME).rows.items() if not row.row]
    assert sorted([*by_age, *without]) == sorted(outside)
    assert paper.statements(LOPSIDED, crude)["text.total"] != by_age["text.total"]
    assert paper.crude_statements(crude.scale(fertility=2)) != without


def test_rates_that_the_linear_formula_cannot_take_are_refused():
    rates = replace(USSR.rates, transitions="linear", migration=3 * USSR.rates.migration)
    with pytest.raises(ModelError, match="negative probability"):
        paper.table3(replace(USSR, rates=rates))


def test_without_migration_net_rates_lose_nothing():
    closed = USSR.scale(migration=0)
    table = paper.table1(closed)
    np.testing.assert_allclose(table["Uniregional"], table["Biregional"])
    np.testing.assert_allclose(paper.biases(closed, paper.crude_ussr()).loc["Decomposition"], 0)


def test_newborns_who_never_migrate_stay_with_their_number_unchanged():
    births = paper.wrong_methods(USSR)["Newborns never migrate"].model.births
    np.testing.assert_allclose(births.sum(axis=1), USSR.model.births.sum(axis=1))
    # At 45–49 nobody has a child after moving up an age group, so only a child's move could count.
    np.testing.assert_allclose(births[9] * (1 - np.eye(2)), 0, atol=1e-15)
    assert USSR.model.births[9].min() > 1e-5


@pytest.mark.parametrize("function", [paper.appendix_b, paper.table1, paper.joint_test])
def test_the_tables_refuse_other_regions_and_forms(function):
    for population in (example("germany"), replace(USSR, regions=("rural", "urban"))):
        with pytest.raises(ModelError, match="urban and rural, in that order"):
            function(population)


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="'birth' or 'residence'"):
        paper.table3(USSR, by="origin")
    with pytest.raises(InputError, match="zero or more"):
        paper.crude_ussr().scale(migration=-1)
    for years in (0, 32):
        with pytest.raises(ModelError, match=f"cannot be {years} years long"):
            paper.table1(USSR, years)


def test_inputs_from_tables_go_by_labels_and_name_a_bad_cell():
    by_age = paper.appendix_b(LOPSIDED).drop("Total").swaplevel(axis=1).iloc[:, ::-1].copy()
    crude = pd.DataFrame(vars(paper.crude_ussr()), ["Urban", "Rural"]).iloc[::-1, ::-1]
    found = paper.Inputs.from_tables(by_age, crude)
    np.testing.assert_allclose(paper.table1(found.population), paper.table1(LOPSIDED))
    np.testing.assert_allclose(found.crude.matrix, paper.crude_ussr().matrix)
    with pytest.raises(InputError, match="'rogers' or 'pooled', not 'Pooled'"):
        paper.Inputs.from_tables(by_age, crude, open_age="Pooled")
    by_age.loc["20–24", ("Death", "Rural")] = -1
    with pytest.raises(InputError, match=r"age 20–24, column .*Death.*Rural"):
        paper.Inputs.from_tables(by_age, crude)
