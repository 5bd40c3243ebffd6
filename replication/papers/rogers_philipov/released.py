"""The functions that only the notebooks of earlier releases call."""

from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Result
from replication.claims.study import Results
from replication.papers.rogers_philipov import results
from replication.papers.rogers_philipov.exhibits import STUDY
from replication.papers.rogers_philipov.inputs import REGIONS, START, YEARS, Crude, Inputs, printed
from replication.papers.rogers_philipov.results import GROWTH, MEAN_AGE, MODELS, SHARE, TOTAL

_MEASURES = ("Thousands", "Share")


def table1(population: Population, years: int = YEARS) -> pd.DataFrame:
    """Table 1 as the paper lays it out. A national figure stands in the urban column."""
    tidy: Any = results.two_regions(population, years)
    summary = {
        "Thousands": {"Total": TOTAL, "Growth rate": GROWTH},
        "Share": {"Total": SHARE, "Mean age": MEAN_AGE},
    }
    columns = {}
    for model, measure, region in product(MODELS, _MEASURES, REGIONS):
        column = columns[model, measure, region] = dict(tidy[model, region][measure])
        for name, row in summary[measure].items():
            column[name] = tidy[model, region][row]
            if region == "Urban" and row != SHARE:
                column[f"{name}, USSR"] = tidy[model, "USSR"][row]
    last = [name + end for name in ("Total", "Mean age", "Growth rate") for end in ("", ", USSR")]
    return pd.DataFrame(columns, pd.Index([*tidy.loc["Share"].index, *last], name="Age"))


def mean_growth(table: pd.DataFrame) -> pd.DataFrame:
    """The last row of :func:`table1` as the mean of the regional rates, weighted by final size."""
    means = {}
    for model in MODELS:
        part: Any = table[model]["Thousands"]
        totals, rates = part.loc[["Total", "Growth rate"]].to_numpy()
        means[model, "Thousands", "Urban"] = float(results.weighted_growth(totals, rates))
    return pd.DataFrame(means, ["Growth rate, USSR"])


def table2(population: Population, years: int = YEARS) -> pd.DataFrame:
    """Table 2 as the paper lays it out: a population projected with its regions merged."""
    tidy: Any = results.one_region(population, years)["USSR"]
    table = pd.DataFrame({measure: tidy[measure] for measure in _MEASURES})
    table.loc["Total", "Thousands"] = tidy[TOTAL]
    table.loc["Mean age", "Share"] = tidy[MEAN_AGE]
    table.loc["Growth rate", "Share"] = tidy[GROWTH]
    return table.rename_axis("Age")


def figure2(crude: Crude, years: int = YEARS) -> dict[str, pd.DataFrame]:
    """Figure 2's parts ``A`` to ``C``. The first column is the matrix times the last."""
    tables = {}
    for part, (_, start, _) in results.figure2_parts(crude).items():
        table = tables[part] = results.matrix_product(crude, part, years)
        table.insert(0, f"In {START + years}", table.pop("Millions"))
        table[f"In {START}"] = start
    return tables


def _in_the_text(inputs: Inputs, without_age: bool) -> dict[str, Result]:
    found = Results(STUDY, inputs)
    names = [name for name, row in STUDY.rows.items() if not row.row]
    return {k: found[k] for k in names if k.startswith(("crude.", "birthplace.")) == without_age}


def crude_statements(crude: Crude) -> dict[str, Result]:
    """Our results by claim id, for what the text says of the models without age."""
    return _in_the_text(replace(printed(), crude=crude), without_age=True)


def statements(population: Population, crude: Crude) -> dict[str, Result]:
    """Our results by claim id, for what the text says of Tables 1 to 3 and Figure 1."""
    return _in_the_text(Inputs(population, crude), without_age=False)
