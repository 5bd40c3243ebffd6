from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from replication import InputError, ModelError, Notice, example, ledger, read_table
from replication.claims.joint import joint_fit
from replication.claims.published import cells, with_former_labels
from replication.claims.rounding import jacobian
from replication.papers import rogers_philipov as paper
from replication.papers.rogers_philipov import inputs, results, rounding
from replication.papers.rogers_philipov.exhibits import STUDY

NAME, MEAN_GROWTH = "rogers_philipov", "table1.uniregional.ussr.growth"
TABLES = ("Table 1", "Table 2", "Table 3", "Appendix B")
HALVES = inputs.ROUNDED.half_units()
USSR, CRUDE = inputs.ussr(), paper.crude_ussr()
LOPSIDED = USSR.scale(migration={"urban": 3, "rural": 0.2}, fertility={"rural": 1.3})
APPENDIX_B = pd.read_csv(STUDY.folder / "ussr.csv")
FUNCTIONS = {
    "appendix_b": paper.appendix_b,
    "table1": paper.table1,
    "table3": paper.table3,
    "biases": lambda population: paper.biases(population, CRUDE),
    "statements": lambda population: paper.statements(population, CRUDE),
    "joint_test": paper.joint_test,
    "wrong_methods": paper.wrong_methods,
}


@pytest.mark.parametrize("rate", [1, 2, 3])
def test_the_scenario_meets_the_conditions_of_figure_1(rate):
    system = paper.hypothetical(rate)
    assert_allclose(system.rates.life_table().expectancy, [[49, 21], [21, 49]])
    assert_allclose(5 * system.rates.fertility.sum(axis=0), [1, rate])


def cells_at(columns, population=USSR):
    """Every compared cell by age, if Appendix B had these columns."""
    given = paper.Inputs(inputs.with_schedules(population, columns), CRUDE)
    return {name: value for table in TABLES for name, value in STUDY.cells(table, given).items()}


def misprinted(fit):
    """The cells that the inputs of a fit do not give as printed."""
    found = cells_at(fit.inputs)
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
    assert [name for name in wrong if name.startswith("table")] == [MEAN_GROWTH]


def test_subtracting_rounded_years_gives_the_printed_returners_and_every_other_cell():
    fit = paper.joint_test(USSR, totals=True, returners_by_difference=True)
    found, wrong = misprinted(fit)
    assert fit.passes
    assert {name for name in wrong if ".returners.years" not in name} == {MEAN_GROWTH}
    for region, printed in (("urban", 9.84), ("rural", 6.84)):
        stayers, returners = (found[f"table3.{region}.{s}.years"] for s in ("stayers", "returners"))
        assert round(stayers + returners, 2) - round(stayers, 2) == pytest.approx(printed)


def test_leaving_out_one_other_cell_repairs_the_joint_test_too():
    slopes = {name: each for table in TABLES for name, each in STUDY.slopes(table).items()}
    printed = {name: STUDY.rows[name].published for name in slopes if name != MEAN_GROWTH}
    given = cells_at, inputs.schedules(USSR), HALVES
    assert not joint_fit(*given, printed, slopes).passes
    del printed["table1.biregional.rural.population.15"]
    assert joint_fit(*given, printed, slopes).passes


def test_only_our_method_passes_jointly_though_wrong_ones_pass_cell_by_cell():
    alone, misses, passes = rounding.joint_tests().T.to_numpy()
    assert_allclose(misses.astype(float), [0.985, 1.052, 0.988, 10, 24, 64, 951], rtol=0.002)
    assert list(passes) == ["yes", "no", "yes", "no", "no", "no", "no"]
    assert [len(set(text.split(" of "))) == 1 for text in alone] == [True] * 5 + [False] * 2


@pytest.mark.parametrize("method", ["Unweighted national death rates", "Newborns never migrate"])
def test_the_batched_slopes_are_those_of_one_run_at_a_time(method):
    population = paper.wrong_methods(LOPSIDED)[method]
    # The out-migration rates come last among the rounded inputs. Those of two ages will do.
    halves = {"outmigration_rate": HALVES["outmigration_rate"] * (np.arange(15) >= 13)[:, None]}
    one_by_one = jacobian(lambda x: cells_at(x, population), inputs.schedules(population), halves)
    given = paper.Inputs(population, CRUDE)
    for table in TABLES[:3]:
        for name, slopes in STUDY.slopes_at(table, given).items():
            assert_allclose(slopes[-4:], one_by_one[name], rtol=1e-5, atol=1e-7)


def test_the_released_layouts_have_each_claim_under_its_former_labels():
    rows = with_former_labels(STUDY.rows, STUDY.folder / "former_labels.csv")
    tables = {"Table 1": paper.table1(LOPSIDED), "Table 2": paper.table2(LOPSIDED)}
    tables |= {f"Figure 2{part}": table for part, table in paper.figure2(CRUDE).items()}
    for name, table in tables.items():
        tidy = STUDY.cells(name, paper.Inputs(LOPSIDED, CRUDE))
        assert tidy and cells(rows, name, table) == tidy
    assert paper.mean_growth(paper.table1(USSR)).iat[0, 0] == pytest.approx(0.0172, abs=5e-5)


def test_the_totals_for_the_summaries_are_those_of_the_general_comparison():
    millions = USSR.compare(30).xs(30, level="year").sum(axis=1).groupby("method").sum() / 1000
    gross, net = millions[["gross", "net_rates"]]
    expected = {"biregional": gross, "uniregional": net, "bias": net - gross}
    assert results.soviet_totals() == pytest.approx(expected)


@pytest.mark.parametrize("years", [5, 50])
def test_the_tables_are_the_general_projections_at_any_horizon(years):
    first, second = paper.table1(LOPSIDED, years), paper.table2(LOPSIDED, years)
    for table, model in (
        (first["Biregional"]["Thousands"], LOPSIDED),
        (first["Uniregional"]["Thousands"], LOPSIDED.uniregional()),
        (second[["Thousands"]], LOPSIDED.aggregate()),
    ):
        assert_allclose(table[:15], model.project(years).loc[years])


def test_table_3_by_residence_and_by_birth_are_the_margins_of_life_expectancy():
    for by, axis in (("birth", 1), ("residence", 0)):
        years = paper.table3(LOPSIDED, by=by).xs("years", level=1)
        assert_allclose(years["Residents"], LOPSIDED.rates.life_table().expectancy.T.sum(axis=axis))


def test_the_two_lists_of_statements_hold_every_claim_outside_the_tables():
    crude = paper.crude_ussr()
    by_age, without = paper.statements(USSR, crude), paper.crude_statements(crude)
    outside = [name for name, row in STUDY.rows.items() if not row.row]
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
    assert_allclose(table["Uniregional"], table["Biregional"])
    assert_allclose(paper.biases(closed, paper.crude_ussr()).loc["Decomposition"], 0)


def test_newborns_who_never_migrate_stay_with_their_number_unchanged():
    births = paper.wrong_methods(USSR)["Newborns never migrate"].model.births
    assert_allclose(births.sum(axis=1), USSR.model.births.sum(axis=1))
    # At 45–49 nobody has a child after moving up an age group, so only a child's move could count.
    assert_allclose(births[9] * (1 - np.eye(2)), 0, atol=1e-15)
    assert USSR.model.births[9].min() > 1e-5


def read(tmp_path, table):
    path = tmp_path / "table.csv"
    table.rename(columns={"population": "population (thousands)"}).to_csv(path, index=False)
    return read_table(path, open_age="rogers", **{} if "sex" in table else {"birth_share": 1})


def two_sexes():
    women = APPENDIX_B.assign(sex="female", fertility_rate=2 * APPENDIX_B.fertility_rate)
    men = APPENDIX_B.assign(sex="male", fertility_rate=0, death_rate=1.3 * APPENDIX_B.death_rate)
    return pd.concat([women, men])


def three_regions():
    table = pd.concat([APPENDIX_B, APPENDIX_B[:15].assign(region="capital")])
    leaving = table.pop("outmigration_rate") / 2
    for region in ("urban", "rural", "capital"):
        table[f"migration_to_{region}"] = leaving * (table.region != region)
    return table


USERS_TABLES = {
    "rural first": lambda: pd.concat([APPENDIX_B[15:], APPENDIX_B[:15]]),
    "other names": lambda: APPENDIX_B.replace({"urban": "north", "rural": "south"}),
    "two sexes": two_sexes,
    "three regions": three_regions,
}


@pytest.mark.parametrize("kind", USERS_TABLES)
@pytest.mark.filterwarnings("ignore::replication.Notice")
def test_any_regions_can_be_merged_but_the_other_tables_need_the_papers(tmp_path, kind):
    population = read(tmp_path, USERS_TABLES[kind]())
    merged = population.aggregate().project(30).loc[30].groupby("age").sum()
    assert_allclose(paper.table2(population)[["Thousands"]][:15], merged)
    for function in FUNCTIONS.values():
        with pytest.raises(ModelError, match="urban and rural, in that order"):
            function(population)


def test_probabilities_are_refused():
    for function in (paper.table2, *FUNCTIONS.values()):
        with pytest.raises(ModelError, match="the rates or the counts form"):
            function(example("germany"))


@pytest.mark.parametrize("name", ["appendix_b", "table1", "table2", "biases"])
def test_persons_become_thousands(name):
    function = FUNCTIONS.get(name, paper.table2)
    with pytest.warns(Notice, match="read as single persons"):
        found = function(replace(USSR, counts=1000 * USSR.counts, unit=1))
    assert_allclose(found, function(USSR))


def test_immigrants_and_other_age_steps_are_projected():
    rates = replace(LOPSIDED.rates, step=1, immigrants=LOPSIDED.counts / 100)
    population = replace(LOPSIDED, rates=rates)
    table = paper.table1(population, 7)["Biregional"]["Thousands"][:15]
    assert_allclose(table, population.project(7).loc[7])
    assert list(table.index[[0, 1, -1]]) == ["0", "1", "14+"]
    with pytest.raises(ModelError, match="Appendix B's age groups"):
        paper.joint_test(population)


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="'birth' or 'residence'"):
        paper.table3(USSR, by="origin")
    with pytest.raises(ModelError, match="cannot come from uniregional"):
        paper.table3(USSR.uniregional())
    with pytest.raises(InputError, match="zero or more"):
        paper.crude_ussr().scale(migration=-1)
    for years in (0, 32):
        with pytest.raises(ModelError, match=f"cannot be {years} years long"):
            paper.table1(USSR, years)


def test_inputs_from_tables_go_by_labels_and_name_a_bad_cell():
    by_age = paper.appendix_b(LOPSIDED).drop("Total").swaplevel(axis=1).iloc[:, ::-1].copy()
    crude = pd.DataFrame(vars(paper.crude_ussr()), ["Urban", "Rural"]).iloc[::-1, ::-1]
    found = paper.Inputs.from_tables(by_age, crude)
    assert_allclose(paper.table1(found.population), paper.table1(LOPSIDED))
    assert_allclose(found.crude.matrix, paper.crude_ussr().matrix)
    with pytest.raises(InputError, match="'rogers' or 'pooled', not 'Pooled'"):
        paper.Inputs.from_tables(by_age, crude, open_age="Pooled")
    by_age.loc["20–24", ("Death", "Rural")] = -1
    with pytest.raises(InputError, match=r"age 20–24, column .*Death.*Rural"):
        paper.Inputs.from_tables(by_age, crude)
