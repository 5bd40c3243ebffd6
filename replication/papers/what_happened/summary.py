"""The chapter's main results, for the front page."""

from replication.papers.data import example
from replication.papers.rogers_philipov.results import soviet_totals
from replication.papers.what_happened import cases, record, scores, shares, soviet

_SHORT = {
    "Australia without the Northern Territory": "Australia without nt",
    "Australia's six states": "Australia states",
}


def headlines() -> dict[str, float]:
    """The main results, by name. Shares are in percent, and people are in millions.

    ``australia_*`` and ``new_zealand_*`` are each method's mean absolute percent error where the
    flows were measured, and ``australia_states_*`` leaves out the two territories.
    ``ussr_1979_*`` is the percent urban in the census, by Rogers and
    Philipov's two models and by the baselines. ``ussr_1990_*`` and ``ussr_2020_*`` are the same for
    the UN's estimates and Ledent's two models. ``ussr_2000_*`` is the population, and ``turkey_*``
    the change in percent urban from 2000 to 2010.

    The rest score all countries from 1980 to 2010, in points. ``lead_*`` is the lead of gross flows
    in ``all`` of them, in the former USSR and Eastern Europe (``east``) and in the ``rest``, with
    intervals that resample subregions. The interval of ``gain`` resamples countries.
    ``error_*`` is each model's mean absolute error, and ``east_error_*`` that in the east.
    """
    found = _measured_flows() | _papers() | _all_countries()
    return {_key(name): float(value) for name, value in found.items()}


def _key(name: str) -> str:
    return name.lower().replace(",", "").replace(" ", "_")


def _measured_flows() -> dict[str, float]:
    found: dict[str, float] = {}
    for name, row in scores.mean_scores().xs("Mean absolute error").iterrows():
        key = _SHORT.get(str(name), name)
        found |= {f"{key} {method}": mean for method, mean in row.items()}
    tests = record.stored("measured_flows").query("method == 'net rates'")
    for country, count in tests.groupby("country").size().items():
        found[f"{country} tests"] = count
    longest = tests.query("year - base == 30")
    return found | {"Australia added by net rates": longest["national"].mean()}


def _papers() -> dict[str, float]:
    observed, models = record.observed_percent_urban(), cases.ledent_models()
    ussr = example("ussr", open_age="rogers")
    turkey = cases.percent_urban(example("turkey").project(10))
    totals = soviet_totals()
    census, cells = record.stored("soviet_scores"), record.stored("soviet_errors_1979").abs()
    found = {f"ussr_1979_{name}": share for name, share in census["percent_urban"].items()}
    found |= {f"ussr_1979_{name}": share for name, share in soviet.shares_1979(ussr).items()}
    for year in (1990, 2020):
        found[f"ussr_{year}_observed"] = observed["USSR"][year]
        for name in ("Keyfitz", "Rogers"):
            found[f"ussr_{year}_{name}"] = 100 * float(
                models["USSR", name].at(year - 1970)["urban_share"]
            )
    return found | {
        "ussr_1979_cells": len(cells),
        "ussr_1979_cells_closer": (cells["biregional"] < cells["uniregional"]).sum(),
        "ussr_2000_observed": record.observed_soviet_sectors().sum(axis=1)[2000] / 1000,
        "ussr_2000_biregional": totals["biregional"],
        "ussr_2000_uniregional": totals["uniregional"],
        # The chapter splits the excess by age, so it uses the total of the UN's table by age.
        "ussr_2000_excess": totals["biregional"] - record.observed_soviet_ages()[2000].sum() / 1000,
        "turkey_observed": observed["Turkey"][2010] - observed["Turkey"][2000],
        "turkey_model": turkey[10] - turkey[0],
    }


def _all_countries() -> dict[str, float]:
    errors = record.country_errors(baselines=True).query("origin == 1980 and year == 2010")
    east = errors.index.isin(record.stored("countries").query("eastern == 1").index, "country")
    gain = scores.gain_of_gross_flows(errors).iloc[0]
    found = {
        "countries": len(errors),
        "countries_east": east.sum(),
        "countries_rest": (~east).sum(),
        "return_rate": shares.RETURN_RATE,
        **{f"error_{name}": errors[name].abs().mean() for name in errors.columns},
        **{f"east_error_{name}": errors[name][east].abs().mean() for name in errors.columns},
        "gain": gain["gain"],
        "gain_low": gain["low"],
        "gain_high": gain["high"],
        "rogers_closer": gain["closer"],
    }
    for name, rows in (("all", errors), ("east", errors[east]), ("rest", errors[~east])):
        lead, low, high, _ = scores.lead_of(rows, "Rogers", over="Keyfitz").iloc[0]
        found |= {f"lead_{name}": lead, f"lead_{name}_low": low, f"lead_{name}_high": high}
    return found
