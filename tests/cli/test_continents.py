"""``replicate continents``, on files made up from a known model and on the real ones."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from replication.errors import InputError, ModelError
from replication.papers.data import data_rows
from replication.papers.menashe_oren import continent_inputs, stable_states
from replication.papers.menashe_oren.estimation import (
    bootstrap,
    refit,
    resampled,
    stored,
    uncertainty,
)
from replication.papers.menashe_oren.estimation.counts import read_counts
from replication.papers.menashe_oren.inputs import AGES, SECTORS, SEXES, national, settings

COUNTRIES = data_rows("menashe_oren/table_a1.csv")
# Code, year and interval. Iraq 1997 and South Africa 2001 are mostly urban; Nepal is unused.
CENSUSES = [
    *[("KE", 1979, 1), ("KE", 1989, 1), ("BJ", 1992, 3), ("ZA", 2001, 5), ("GH", 2000, 5)],
    *[("ML", 2009, 3), ("TH", 1980, 3), ("IQ", 1997, 3), ("CN", 1990, 5), ("VT", 1989, 5)],
    *[("VT", 2009, 5), ("PH", 2000, 5), ("PH", 2010, 5), ("NP", 2001, 5)],
]
CODES = {row["census_code"]: int(row["un_code"]) for row in COUNTRIES} | {"NP": 524}
FLOWS = {("rural", "in"): 1, ("rural", "out"): 3, ("urban", "in"): 9, ("urban", "out"): 4}


def percent_urban(code, year):
    return 10 + code % 37 + 0.4 * (year - 1950)


def true_rate(sector, way, sex, age, urban, year):
    level, u = FLOWS[sector, way], urban / 100
    profile = (1 + age / 40) * (1 + age / 100 * (sex == "male"))
    return 1e-3 * level * profile * np.exp(u - level * u**2 / 4) * 0.8 ** ((year - 1970) // 15)


def size(code, year):
    return 1e9 * (1 + CODES[code] % 5)


def census_table():
    rows = []
    for (code, year, interval), (sector, way) in product(CENSUSES, FLOWS):
        other = SECTORS[sector == "rural"]
        larger = (sector == "urban") == (code in ("IQ", "ZA"))
        exposure = interval * size(code, year) * (0.7 if larger else 0.3)
        first = [code, year, interval, *((other, sector) if way == "in" else (sector, other))]
        rows.append([*first, 100, 100, 100, 1, exposure])
        for (number, sex), age in product(((1, "male"), (2, "female")), AGES):
            rate = true_rate(sector, way, sex, age, percent_urban(CODES[code], year), year)
            moves = round(rate * exposure / 34 / {1: 0.2, 3: 0.394, 5: 1}[interval])
            rows.append(
                [*first, age // 5 + (1 if age < 20 else 4), 100, number, moves, exposure / 34]
            )
    header = [
        "country",
        "year",
        "period",
        "orig",
        "dest",
        "age2",
        "educ",
        "sex",
        "migrations",
        "PYAR",
    ]
    return pd.DataFrame(rows, columns=header)


def urpas_table():
    ages = [f"{age:02}-{age + 4:02}" for age in AGES[:-1]] + ["80+"]
    names = {"LAC": "Latin America and the Caribbean"}
    rows = [
        [names.get(s.continent, s.continent), s.urpas_year, sex, sector, *np.linspace(top, 1, 17)]
        for s, (sex, more) in product(settings(), (("Female", 0), ("Male", 6)))
        for sector, top in (("Rural", 90 + more), ("Urban", 30 + more))
    ]
    return pd.DataFrame(rows, columns=["LocationName", "Year", "Sex", "AreaType", *ages])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, years = tmp_path_factory.mktemp("continents"), range(1950, 2055, 5)
    urpas_table().to_excel(folder / "urpas.xlsx", startrow=2)
    census_table().to_csv(folder / "census.csv", index=False)
    codes = [int(row["un_code"]) for row in COUNTRIES]
    rows = [[f"Place {code}", code, *(percent_urban(code, y) for y in years)] for code in codes]
    wup = pd.DataFrame(rows, columns=["Country or area", "Country code", *years])
    wup.to_excel(folder / "wup.xlsx", index=False)
    wup[1:].to_excel(folder / "short.xlsx", index=False)
    return folder


def everything(files, census="census.csv", wup="wup.xlsx"):
    return ["--urpas", files / "urpas.xlsx", "--census", files / census, "--wup", files / wup]


def written(folder, name):
    path = folder / stored.file_name(name)
    return pd.read_csv(path, index_col=stored.LABELS[name], dtype={"sample": str}).sort_index()


def test_the_workbook_alone_gives_the_sectors_rates_and_three_figures(run, files, tmp_path):
    code, out, _ = run("continents", "--urpas", files / "urpas.xlsx", "--out", tmp_path)
    assert code == 0 and "LAC 2000–2014" in out
    assert "observed  no_migration  first_stop  last_stop  scenario  with_migration" in out
    assert len(list(tmp_path.glob("*.png"))) == 3
    # Of each sex's invented people, 15.5 in 61 and 18.5 in 67 are urban.
    assert {line.split()[2] for line in out.splitlines()[-9:]} == {"27"}
    assert written(tmp_path, "sector_rates").index.equals(stored.derived("sector_rates").index)


def test_the_fit_recovers_a_known_model(run, files, tmp_path, monkeypatch):
    monkeypatch.setattr(bootstrap, "DRAWS", 4)
    assert run("continents", *everything(files), "--out", tmp_path)[0] == 0
    asia = [(code, year) for code, year, _ in CENSUSES[6:-1]]
    urban = np.average(
        [percent_urban(CODES[code], year) for code, year in asia],
        weights=[1 / size(*census) for census in asia],
    )

    def net(sector, sex):
        arriving, leaving = (
            true_rate(sector, way, sex, AGES, urban, 1985) for way in ("in", "out")
        )
        return arriving - leaving

    found = stored.part(written(tmp_path, "migration_rates"), "Asia", "1985-1999")
    births = national(settings()[4], "female")[1]
    women = np.linspace(120, 2, 17)
    for sex, sector in product(SEXES, SECTORS):
        rates = stored.part(found, sex, sector)["net_migration_rate"]
        np.testing.assert_allclose(rates.iloc[1:], net(sector, sex)[1:], rtol=1e-3)
        children = {"rural": 90, "urban": 30}[sector] + 6 * (sex == "male")
        mothers = np.average(women * net(sector, "female"), weights=births)
        assert rates[0] == pytest.approx(mothers / 4 / children, rel=1e-3)

    curve = stored.part(written(tmp_path, "transition"), "calibrated", "flat", "Asia", "out")
    expected = np.average(
        [
            np.mean([true_rate("urban", "out", sex, AGES[1:], 50, year) for sex in SEXES])
            for _, year in asia
        ],
        weights=[1 / size(*census) for census in asia],
    )
    assert curve["rate"][50] == pytest.approx(expected, rel=1e-3)

    # The counts have no noise, so every sample gives the true rates at its own percent urban.
    tables = {name: written(tmp_path, name) for name in stored.LABELS}
    slopes = tables["resampled_slopes"].loc["calibrated", "Asia"]
    assert "Thailand" not in slopes.index, "it has the only census before 1985"
    for at, stage in (("mean", "percent_urban"), ("period", "percent_urban_2000-2014")):
        draws = resampled.gross_rates(at=at, tables=tables).loc["Asia", "2000-2014", "male"]
        assert list(draws) == list("1234") and slopes[stage].nunique() > 2
        for draw, flow in product(draws, FLOWS):
            expected = true_rate(*flow, "male", AGES[1:], slopes[stage][draw], 2000)
            np.testing.assert_allclose(draws[draw][flow], expected, rtol=3e-3)


def test_refusals_write_nothing(run, files, tmp_path):
    def refusal(*arguments):
        code, _, err = run("continents", *arguments, "--out", tmp_path / "out")
        assert code == 2 and not (tmp_path / "out").exists()
        return err

    urpas_table()[1:].to_excel(tmp_path / "urpas.xlsx")
    assert "no row for" in refusal("--urpas", tmp_path / "urpas.xlsx")
    assert "both --census and --wup" in refusal(*everything(files)[:4])
    assert "no row for Benin" in refusal(*everything(files, wup="short.xlsx"))
    assert "not a CSV table" in refusal(*everything(files, census="wup.xlsx"))
    assert "cannot read it" in refusal(*everything(files, census="absent.csv"))


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("PYAR", "many", "not a number"),
        ("migrations", -1, "not a number"),
        ("migrations", "", "is blank"),
        ("country", "XX", "none of"),
        ("age2", 6, "none of"),
        ("dest", "urban", "the sector of origin"),
        ("period", 5, "differs from this census's other rows"),
        ("year", 1950, "no rows of totals"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, column, value, message):
    table = census_table().astype(object)
    table.loc[3, column] = value
    table.to_csv(tmp_path / "census.csv", index=False)
    with pytest.raises(InputError, match=f"row 5, column '{column}': .*{message}"):
        read_counts(tmp_path / "census.csv")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda table: table.drop(columns="sex"), "no column 'sex'"),
        (lambda table: table[:0], "no census of Africa, 1970–1984"),
        (lambda table: table.query("country != 'TH'"), "no census of Asia, 1970–1984"),
        (lambda table: table.replace({"year": {2010: 2020}}), "none of the paper's periods"),
        (lambda table: pd.concat([table, table[3:4]]), "more than two rows"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, change, message):
    change(census_table()).to_csv(tmp_path / "census.csv", index=False)
    with pytest.raises(InputError, match=message):
        read_counts(tmp_path / "census.csv")


def test_too_few_censuses_give_no_curve(files):
    counts = read_counts(files / "census.csv").query("country == 'Kenya'")
    with pytest.raises(ModelError, match="too few"):
        refit.fit(
            counts.assign(percent_urban=counts["year"] - 1960), refit.FITS["calibrated"]
        ).rates("1970-1984", 20)


@pytest.fixture(scope="module")
def noisy(files):
    counts = read_counts(files / "census.csv").query("continent == 'Asia'")
    noise = np.random.default_rng(1).lognormal(0, 0.5, len(counts))
    urban = counts["year"] - 1960 + 3 * counts["country"].str.len()
    return counts.assign(migrants=noise * counts["migrants"] / 1e4, percent_urban=urban)


@pytest.mark.filterwarnings("ignore:cov_type not fully supported")
def test_the_fit_and_its_covariance_are_those_of_statsmodels(noisy):
    sm = pytest.importorskip("statsmodels.api")
    rows = noisy.query("age > 0")
    flows = pd.get_dummies(rows["sector"] + rows["direction"]).to_numpy()
    share = rows[["percent_urban"]].to_numpy() / 100
    cells = pd.get_dummies(rows.groupby(["sector", "direction", "sex", "age"]).ngroup())
    periods = pd.get_dummies(rows["period"], drop_first=True)
    theirs = sm.GLM(
        rows["migrants"] * rows["interval"].map({3: 0.394, 5: 1}),
        np.hstack([cells, flows * share, flows * share**2, periods]),
        sm.families.Poisson(),
        exposure=rows["person_years"],
        var_weights=1e9 / rows["size"],
    ).fit(cov_type="cluster", cov_kwds={"groups": rows.groupby("country").ngroup()})
    ours = refit.fit(noisy, refit.FITS["calibrated"])
    np.testing.assert_allclose(ours.coefficients, theirs.params, atol=1e-6)
    np.testing.assert_allclose(ours.covariance, theirs.cov_params(), atol=1e-6)


def test_a_sample_is_the_fit_to_its_countries_rows_repeated(noisy):
    recipe = refit.FITS["literal"]
    fit = refit.fit(noisy, recipe)
    found = bootstrap.samples(fit, 5)
    assert list(found) == [*"12345", "China", "Iraq", "Philippines", "Vietnam"]
    assert all((bootstrap.samples(fit, 5)[name][0] == found[name][0]).all() for name in found)
    for name, (times, coefficients) in found.items():
        copies = pd.Series(times, fit.censuses.index).groupby("country")
        assert (copies.nunique() == 1).all() and copies.first().sum() == 4 + name.isdigit()
        rows = noisy.loc[noisy.index.repeat(noisy["country"].map(copies.first()))]
        np.testing.assert_allclose(coefficients, refit.fit(rows, recipe).coefficients, atol=1e-6)


def test_a_sample_predicts_at_its_own_weighted_mean_percent_urban(noisy, monkeypatch):
    monkeypatch.setattr(bootstrap, "DRAWS", 1)
    fit = refit.fit(noisy, refit.FITS["calibrated"])
    kept = bootstrap.tables({("calibrated", "Asia"): fit})["resampled_slopes"].droplevel([0, 1])
    # Without Vietnam: Thailand 1980, Iraq 1997, China 1990, and the Philippines in 2000 and 2010.
    urban = np.array([20 + 24, 37 + 12, 30 + 15, 40 + 33, 50 + 33])
    weights = [1 / size(code, 0) for code in ("TH", "IQ", "CN", "PH", "PH")]
    for column, used in {"": slice(None), "_1985-1999": slice(1, 3)}.items():
        expected = np.average(urban[used], weights=weights[used])
        assert abs(expected - urban[used].mean()) > 0.1
        assert kept[f"percent_urban{column}"]["Vietnam"] == pytest.approx(expected, abs=1e-3)


def test_only_a_country_that_reverses_a_conclusion_is_named(monkeypatch):
    net = continent_inputs()["net_migration_rate"]
    invented = {
        "bootstrap": pd.DataFrame({"1": net, "2": -net, "3": net}),
        "leave one out": pd.DataFrame({"Harmless": net, "Decisive": -net}),
    }
    monkeypatch.setattr(resampled, "net_rates", lambda fit, scheme, tables: invented[scheme])
    found = uncertainty.judge_samples({})
    assert found.loc["figure7.urban_gains"].tolist() == [pytest.approx(2 / 3), "Decisive"]
    assert found.loc["figure_a3.urban_lower"].tolist() == [1, ""]


def test_a_flow_without_migrants_gives_no_rate(noisy):
    none = noisy.assign(migrants=noisy["migrants"] * (noisy["destination"] == "urban"))
    with pytest.raises(ModelError, match="Asia lack migrants"):
        refit.fit(none, refit.FITS["literal"]).rates("1970-1984", 20)


def test_a_samples_effects_are_those_of_the_papers_matrices():
    inputs = continent_inputs()
    inputs["fertility_per_1000"] *= 0.9
    net = resampled.net_rates("unweighted", "leave one out")
    states = stable_states(inputs.assign(net_migration_rate=2 * net["Togo"]))
    found = uncertainty.effects("unweighted", "leave one out", inputs, 2)["Togo"].unstack("measure")
    for name, table in (("growth", 100 * states.growth), ("dependency", states.dependency())):
        change = (table["with"] - table["without"]).dropna().unstack("sector")
        for sector in SECTORS:
            np.testing.assert_allclose(found[f"{sector} {name}"], change[sector], atol=1e-9)
    np.testing.assert_allclose(found["gap"], change["rural"] - change["urban"], atol=1e-9)
    shares = states.structure.dropna()
    apart = shares.xs("rural", level="sector") - shares.xs("urban", level="sector")
    distance = apart.abs().groupby(["continent", "period", "sex"]).sum()
    np.testing.assert_allclose(found["distance"], distance["with"] - distance["without"], atol=1e-9)
    # Leaving out Togo changes nothing in Asia. Ages 0–4 differ by the stored shares' rounding.
    whole = continent_inputs("unweighted")["net_migration_rate"]
    np.testing.assert_allclose(net["Togo"]["Asia"], whole["Asia"], rtol=5e-4, atol=1e-8)


def test_an_interval_holds_the_middle_95_percent_of_the_draws():
    found, draws = uncertainty.intervals(), uncertainty.effects()
    assert draws.shape[1] == 200
    assert (draws.lt(found["low"], axis=0).sum(axis=1) <= 5).all()
    assert draws.gt(found["high"], axis=0).sum(axis=1).between(4, 5).all()
    growth = found.loc[:, "1985-1999", "female", "urban growth"]
    assert growth["estimate"].round(2).tolist() == [0.15, 0.65]
    assert np.sign(growth["low"]).tolist() == [-1, 1]
