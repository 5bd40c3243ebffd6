"""The sections of the report. One that the model cannot give ends with the reason."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.analysis import comparison
from replication.analysis.labels import both_sexes, each_sex
from replication.analysis.lives import LIFE_TABLE_FORMATS
from replication.analysis.population import Population, system_of
from replication.analysis.sweeps import swept
from replication.errors import InputError, ModelError
from replication.figures.comparison import comparison_chart
from replication.figures.contours import contours
from replication.figures.lines import lines
from replication.figures.pyramids import pyramids
from replication.io.output import number, people_spec
from replication.models.abroad import has_emigrants, has_immigrants
from replication.models.migrants import MigrantRates
from replication.models.mortality import RADIX
from replication.models.multiregional import AnnualRates
from replication.models.net import NetRates
from replication.models.rates import components
from replication.models.sweep import Vary, observed_point
from replication.report.parts import Part, Picture, Table

# Figures and square tables hold this many regions at most.
SHOWN = 6
_SUMMARY = [
    "Mean age",
    "Median age",
    "Child dependency",
    "Old-age dependency",
    "Total dependency",
]


def _largest(population: Population) -> list[str]:
    sizes = population.table().sum().to_numpy()
    return [population.regions[i] for i in np.sort(np.argsort(-sizes, kind="stable")[:SHOWN])]


def _panels(population: Population, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Men against women in each region, or two regions against each other, or each alone."""
    names = _largest(population)
    if population.sexes:
        women, men = each_sex(table).values()
        return {name: pd.DataFrame({"men": men[name], "women": women[name]}) for name in names}
    return {"": table} if len(names) <= 2 else {name: table[[name]] for name in names}


def _of_sex(caption: str, sex: str) -> str:
    return {"": "", "female": "Women. ", "male": "Men. "}[sex] + caption


def _summary(population: Population, shares: "pd.Series[float]", stable: bool) -> pd.DataFrame:
    table = population.age_summary(stable).set_axis(_SUMMARY, axis=1).dropna(axis=1, how="all")
    table.insert(0, "Share (%)", 100 * shares)
    return table


def _against_today(population: Population, people: pd.DataFrame) -> Figure:
    today, later = (100 * table / table.sum() for table in (population.table(), people))
    return pyramids(
        _panels(population, later),
        "Share of the region (%)",
        outlines=_panels(population, today),
        outline_label="today",
        columns=3,
    )


def today(population: Population) -> Iterator[Part]:
    """The population as read."""
    people = population.table()
    yield "Dependency is people under 15, or of 65 and over, per person aged 15 to 64."
    if len(population.regions) > SHOWN:
        yield f"Figures show the {SHOWN} largest of the {len(population.regions)} regions."
    summary = _summary(population, people.sum() / people.sum().sum(), stable=False)
    if population.sexes:
        summary.insert(1, "Women (%)", 100 * each_sex(people)["female"].sum() / people.sum())
    yield Table.of(
        "Regions today. Ages are in years, and an open group counts as one step wide.",
        "Region",
        summary,
        ".2f",
    )
    figure = pyramids(_panels(population, people), "People, in the unit of the table", columns=3)
    yield Picture.of("Age pyramids of today's population.", figure)


def _spread(table: pd.DataFrame) -> pd.DataFrame:
    """Up to six rows, evenly spread."""
    return table.iloc[np.unique(np.linspace(0, len(table) - 1, 6).round().astype(int))]


def projection(population: Population, years: int) -> Iterator[Part]:
    """Totals under constant rates, and what changes them."""
    totals = population.project(years).groupby(level="year").sum()
    shown = totals[_largest(population)]
    unit, label = (1e6, "People (millions)") if shown.to_numpy().max() >= 1e6 else (1, "People")
    figure = lines({"": shown / unit}, "Years from today", label)
    yield Picture.of(f"Population by region over {years} years of constant rates.", figure)
    spec = people_spec(population.counts.sum())
    yield Table.of("People by year, in the unit of the table.", "Region", _spread(totals).T, spec)
    if years and isinstance(population.rates, AnnualRates):
        accounts = _spread(both_sexes(population.components_of_change(years)))
        caption = f"Change in all regions together, in the {population.step_years:g}-year step"
        yield Table.of(
            f"{caption} from each year on.", "People", accounts.T.rename(str.title), spec
        )


def methods(population: Population, years: int) -> Iterator[Part]:
    """The projection under each model of migration."""
    if isinstance(population.rates, AnnualRates) and not population.rates.migration.any():
        raise ModelError(comparison.NOBODY_MOVES)
    try:
        totals = comparison.totals(population.compare(years))
    except InputError as error:
        # Four projections can be too large where one is not.
        raise ModelError(str(error)) from None
    yield (
        "The projection above uses gross flows: people leave each region for each other region at "
        "constant rates. Net rates keep only each region's gain or loss, as a constant share of "
        "its own people of each age. Net numbers repeat the first step's gains and losses in every "
        "step. The last method has no migration between the regions."
    )
    caption = f"Population over {years} years, under each model of migration."
    yield Picture.of(caption, comparison_chart(totals, _largest(population)))
    people, shares, nation = comparison.outcome(totals)
    spec, words = people_spec(population.counts.sum()), comparison.METHODS
    caption = f"People in year {years}, in the unit of the table."
    yield Table.of(caption, "Region", people.rename(columns=words), spec)
    caption = f"Share of the nation in year {years}, in percent."
    yield Table.of(caption, "Region", shares.rename(columns=words), ".1f")
    caption = f"The nation in year {years}, and what each method adds to it or takes from it."
    yield Table.of(caption, "Method", nation.rename(words), [spec, f"+{spec}", "+,.2f"])
    yield (
        "Under net rates, the regions' gains and losses need not cancel, so migration itself can "
        "make or lose people. Under the other methods the total differs mainly because people "
        "live in other regions, with other birth and death rates."
    )


def stable(population: Population) -> Iterator[Part]:
    """The stable population against today's."""
    result = population.stable()
    when = "Without immigrants, in" if has_immigrants(population.rates) else "In"
    yield (
        f"{when} the long run the population changes by a factor λ = {result.growth_factor:.4f} "
        f"every {result.step_years:g} years. That is ln λ / step = {result.growth_rate:.3%} a year."
    )
    summary = _summary(population, result.share, stable=True)
    yield Table.of("Regions in the stable population.", "Region", summary, ".2f")
    figure = _against_today(population, result.age_composition)
    yield Picture.of("Stable age structures (bars) and today's (line).", figure)


def stationary(population: Population) -> Iterator[Part]:
    """Where a constant number of immigrants leads."""
    people = population.stationary()
    sizes = pd.DataFrame({"Today": population.table().sum(), "Stationary": people.sum()})
    spec = people_spec(population.counts.sum())
    today, at_rest = (number(total, spec) for total in sizes.sum())
    yield (
        f"With the same number of immigrants every year, the population goes from {today} to "
        f"{at_rest}. It comes to rest there, since the immigrants just make up for its losses."
    )
    yield Table.of("People, in the unit of the table.", "Region", sizes, spec)
    figure = _against_today(population, people)
    yield Picture.of("Stationary age structures (bars) and today's (line).", figure)


_MEASURES: dict[str, Callable[[Population], float]] = {
    "Growth rate, % a year": lambda p: 100 * p.stable().growth_rate,
    "Net reproduction rate R₀": Population.net_reproduction_rate,
    "Generation time: ln R₀ over growth, years": lambda p: p.generation_times()["replacement"],
    "Generation time: stable parents, years": lambda p: p.generation_times()["stable"],
    "Generation time: a cohort, years": lambda p: p.generation_times()["cohort"],
    "Damping ratio, per step": Population.damping_ratio,
    "Momentum: final size over today's": Population.momentum,
    "Distance from stability: Keyfitz's Δ, 0 to 1": Population.distance_from_stable,
    "Time to stability, years": Population.time_to_stability,
}


def measures(population: Population) -> Iterator[Part]:
    """Reproduction and convergence, for the system and for each region on its own."""
    if has_immigrants(population.rates):
        yield "These measures leave the immigrants out."
        population = population.scale(immigrants=0)
    if has_emigrants(population.rates):
        yield "Emigrants are lost to the population, and so are the children that they have abroad."
    if population.sexes:
        yield "Reproduction is counted from mothers to daughters."
    population.stable()
    systems = {"Whole system": population}
    if len(population.regions) > 1:
        systems |= {f"{name} alone": population.only(name) for name in _largest(population)}
    table, reasons = pd.DataFrame(np.nan, list(_MEASURES), list(systems)), {}
    for (column, system), (row, measure) in product(systems.items(), _MEASURES.items()):
        try:
            table.loc[row, column] = measure(system)
        except ModelError as error:
            reasons[f"A dash means that {error}"] = True
    yield Table.of(
        "Momentum assumes that fertility changes to replacement level today.",
        "Measure",
        table,
        ".4g",
    )
    yield from reasons
    values = population.reproductive_values()
    if not isinstance(population.rates, MigrantRates):
        values = values[_largest(population)]
    else:
        pairs = [(status, r) for r in population.regions for status in ("natives", "migrants")]
        values.columns = pd.MultiIndex.from_tuples(pairs)
    figure = lines({"": values}, "Age (years)", "Reproductive value")
    yield Picture.of(
        "Reproductive values, relative to the average member of the first age group.", figure
    )


def life_table(population: Population) -> Iterator[Part]:
    """Life expectancy, split by the region in which the years are lived."""
    if has_emigrants(population.rates):
        yield "The life table is that of people who never emigrate."
    if len(population.regions) == 1:
        caption = f"The life table of {RADIX:,} newborns. Life expectancy, in years, is ex."
        for sex, table in each_sex(population.full_life_table().droplevel("born_in")).items():
            yield Table.of(_of_sex(caption, sex), "Age", table, LIFE_TABLE_FORMATS)
    years = population.life_expectancy()
    if len(population.regions) <= SHOWN:
        caption = "Life expectancy at birth: years lived in each region."
        for sex, table in each_sex(years).items():
            yield Table.of(_of_sex(caption, sex), "Born in", table, ".2f")
    if len(population.regions) > 1:
        status = population.years_by_status().rename(columns=lambda name: name.replace("_", " "))
        status["all"] = years.sum(axis=1)
        caption = (
            "Years lived in the region of birth (stayers and returners) and elsewhere (aliens). "
            "New aliens left it in the last step."
        )
        for sex, table in each_sex(status).items():
            yield Table.of(_of_sex(caption, sex), "Born in", table, ".2f")


def elasticities(population: Population) -> Iterator[Part]:
    """How growth and a region's share respond to the rates."""
    if len(population.regions) > 2 * SHOWN:
        raise ModelError(
            f"the report gives them for up to {2 * SHOWN} regions. Use Python for more."
        )
    targets = {"λ": None} | (
        {f"the share of {population.regions[0]}": population.regions[0]}
        if len(population.regions) > 1
        else {}
    )
    for name, region in targets.items():
        table = (
            population.sensitivities(region)
            .groupby(["region", "rate"])["elasticity"]
            .sum(min_count=1)
            .unstack()
        )
        table = table.reindex(
            index=population.regions, columns=list(components(population.rates).values())
        )
        caption = f"Percent change in {name} when a region's rates at all ages rise by 1%."
        yield Table.of(caption, "Region", table, ".4f")


def sweeps(population: Population) -> Iterator[Part]:
    """Contours for two regions."""
    population.stable()
    rates = population.rates
    moving = "Migration probability" if isinstance(rates, MigrantRates) else "Migration factor"
    labels: dict[Vary, str] = {"fertility": "Fertility factor", "migration": moving}
    for vary, label in labels.items():
        surface, point = (
            swept(system_of(population), vary, 51),
            observed_point(rates, vary, population.counts),
        )
        figure = contours(surface, population.regions, label, point, rates.step)
        yield Picture.of(f"Contours of long-run growth and share as {vary} varies.", figure)


def method(population: Population) -> str:
    """The model and its options, in words."""
    rates = population.rates
    if isinstance(rates, AnnualRates):
        formula = "linear" if rates.transitions == "auto" else rates.transitions
        unless = " (except where rates are too high for it)" * (rates.transitions == "auto")
        model = (
            f"The multiregional model of Rogers and Philipov, with the {formula} formula for "
            f"transitions{unless} and the {rates.open_age} rule for the open age group."
        )
    elif isinstance(rates, MigrantRates):
        model = (
            "The model of Schmidbauer, Rösch and Erkol. Migrants' survival: "
            f"{rates.migrant_survival}. Their fertility: {rates.migrant_fertility}. They "
            f"{'can' if rates.return_migration else 'never'} move again."
        )
    else:
        model = "The model of Menashe-Oren and Bocquier: net rates, with no flow between regions."
    sexes = "Women and men are projected, with births from women."
    if not population.sexes:
        sexes = "It has one sex, and births come from the people in the table."
    abroad = "It is closed: nobody enters or leaves the country."
    if isinstance(rates, NetRates):
        abroad = ""
    elif has_immigrants(rates) or has_emigrants(rates):
        abroad = "Emigrants leave at a constant rate, and immigrants come in constant numbers."
    return (
        f"Regions: {len(population.regions)}. Age groups: {len(population.ages)}, with a "
        f"{rates.step:g}-year step. {model} {sexes} {abroad}"
    )
