"""Labelled projections."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels
from replication.analysis.system import System
from replication.errors import InputError, ModelError, notify
from replication.models import balance, birthplace, paths
from replication.models.abroad import has_immigrants
from replication.models.blocks import Array
from replication.models.rates import Rates, as_counts, as_natives, each_sex, scaled, selected

if TYPE_CHECKING:
    import pandas as pd

MAX_YEARS = 10_000
MAX_CELLS = 50_000_000
ABROAD = "abroad"


def _steps(system: System, years: int, copies: int = 1) -> int:
    step = system.rates.step
    if not 0 <= years <= MAX_YEARS or years % step:
        raise InputError(
            f"years must be a multiple of the {step:g}-year step from 0 to {MAX_YEARS:,}, "
            f"not {years}."
        )
    if years / step * system.counts.size * copies > MAX_CELLS:
        raise InputError(f"the projection would pass {MAX_CELLS:,} values. Ask for fewer years.")
    return round(years / step)


def _years(system: System, path: Array) -> list[int]:
    """The year of each step of a projection. Raise if a population is negative or infinite."""
    years = [round(i * system.rates.step) for i in range(len(path))]
    cells = path.reshape(len(path), -1)
    impossible = (~np.isfinite(cells) | (cells < -1e-9 * cells[0].max())).any(axis=1)
    if impossible.any():
        raise ModelError(
            f"these rates give a negative or infinite population in year "
            f"{years[impossible.argmax()]}. Check them, or ask for fewer years."
        )
    return years


def _labelled(system: System, path: Array, **inner: labels.Labels) -> "pd.DataFrame":
    values = np.moveaxis(as_counts(system.rates, path), 1 + len(inner), -2)
    return labels.frame(
        values,
        year=_years(system, path),
        **inner,
        **system.sex,
        age=system.ages,
        region=system.regions,
    )


def _in_force(system: System, years: int, changes: Mapping[int, System]) -> Iterator[System]:
    """The system whose rates apply in each step."""
    later = {}
    for year, other in changes.items():
        if year >= years:
            raise InputError(
                f"a change in year {year} comes too late. Years count from 0 to {years}."
            )
        rates = selected(other.rates, other.in_order_of(system))
        if has_immigrants(rates) and other.unit and system.unit and other.unit != system.unit:
            notify(
                f"the table for year {year} counts people in units of {other.unit:,.0f}, so its "
                f"immigrants were converted to the first table's units of {system.unit:,.0f}."
            )
            rates = scaled(rates, "immigrants", np.array([other.unit / system.unit]))
        later[_steps(system, year)] = System(system.regions, system.counts, rates)
    for step in range(_steps(system, years)):
        if step in later:
            _notify_change(system.rates, later[step].rates, round(step * system.rates.step))
            system = later[step]
        yield system


def _notify_change(before: Rates, after: Rates, year: int) -> None:
    """Point out a later table that changes nothing, or that is silent on migration abroad."""
    old, new = vars(before), vars(after)
    if all(np.array_equal(old[field.name], new[field.name]) for field in fields(before)):
        notify(
            f"the rates for year {year} are the same as those before, so nothing changes. If their "
            f"file holds several years or scenarios, choose with --change-where {year} "
            "COLUMN=VALUE, or in Python with that table's own `where`."
        )
    stopped = []
    if np.any(old.get("immigrants")) and new["immigrants"] is None:
        stopped.append("immigration")
    if np.any(old.get("emigration")) and new["emigration"] is None:
        stopped.append("emigration")
    if stopped:
        notify(
            f"migration abroad stops in year {year}, since the table for that year has no column "
            f"of {' or '.join(stopped)}. To continue it, copy what is missing from the earlier "
            "table: 'immigrants', and 'emigrants' or 'emigration_rate'. If it is meant to stop, "
            "enter zeros."
        )


def _path(start: Array, systems: list[System]) -> Array:
    path = [start[None]]
    with np.errstate(all="ignore"):
        for system, steps in groupby(systems):
            added = None if system.arrivals is None else np.sum(system.arrivals, axis=0)
            path.append(paths.project(system.model, path[-1][-1], len(list(steps)), added)[1:])
    return np.concatenate(path)


def project(system: System, years: int, changes: Mapping[int, System]) -> "pd.DataFrame":
    """Project under rates that may change at the start of any step."""
    return _labelled(system, _path(system.start, list(_in_force(system, years, changes))))


def people(system: System, years: int) -> Array:
    """The same under fixed rates, for both sexes together, as an array [step, age, region]."""
    path = _path(system.start, list(_in_force(system, years, {})))
    shape = len(_years(system, path)), len(system.ages), -1, len(system.regions)
    return np.asarray(as_counts(system.rates, path).reshape(shape).sum(axis=2))


def components_of_change(
    system: System, years: int, changes: Mapping[int, System]
) -> "pd.DataFrame":
    """The births, deaths and migration abroad of each step of a projection."""
    wanted = "a count of births and deaths"
    system.gross(wanted)
    systems = list(_in_force(system, years, changes))
    path = _path(system.start, systems)
    starts = _years(system, path)[:-1]
    people = as_counts(system.rates, path).reshape(*path.shape[:2], -1, len(system.regions))
    rows = [
        balance.balance(rates, people[step : step + 2, :, sex], people[step : step + 2, :, 0])
        for step, current in enumerate(systems)
        for sex, rates in enumerate(each_sex(current.gross(wanted)))
    ]
    return labels.frame(np.array(rows), year=starts, **system.sex, component=balance.COMPONENTS)


def project_by_birthplace(
    system: System, years: int, born_in: "pd.DataFrame | None"
) -> "pd.DataFrame":
    """Project the people of each birthplace separately."""
    rates = system.gross("a projection by place of birth")
    regions = list(system.regions)
    places = regions + [ABROAD] * (system.arrivals is not None)
    if len(set(places)) < len(places):
        raise InputError(f"immigrants are born {ABROAD!r}, which is a region too. Rename it.")
    shares = np.eye(len(places), len(regions))
    if born_in is not None:
        given = born_in.reindex(index=places, columns=regions)
        shares = given.to_numpy(dtype=float, copy=True)
        if ABROAD not in born_in.index:
            shares[len(regions) :] = 0
        if not ((shares >= 0).all() and np.allclose(shares.sum(axis=0), 1)):
            raise InputError("born_in needs a row and a column per region; columns must sum to 1.")
    steps = _steps(system, years, len(places))
    start = np.stack([as_natives(rates, share * system.counts) for share in shares])
    path = birthplace.project_by_birthplace(
        system.model, rates.first_years, start, steps, system.arrivals
    )
    return _labelled(system, path, born_in=places)
