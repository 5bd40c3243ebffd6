"""Stable populations of the nine settings: rebuilt without migration, and scenarios with it.

A scenario gives every rural population Table A3's net rates times a level. The urban side takes in
the same people. For that it needs sizes: we assume each sector's stable structure without
migration, at the continent's percent urban.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from replication.models import structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.net import NetRates, linear_growth, share_of_births
from replication.papers.menashe_oren import example, rebuild
from replication.papers.menashe_oren.rebuild import SECTORS, SEXES, STEP


@dataclass(frozen=True, eq=False)
class Runs:
    """All 36 populations, indexed [setting, sex, sector]; structures have age in front."""

    factor: Array
    structure: Array

    @property
    def growth(self) -> Array:
        """The authors' annual rate, (λ − 1) / 5."""
        return linear_growth(self.factor, STEP)

    @property
    def dependency(self) -> Array:
        """People under 15 or of 65 and over, per person aged 15 to 64."""
        return structure.total_dependency(self.structure, STEP)

    @property
    def sex_ratio(self) -> Array:
        """Men per woman by [age, setting, sector], with the youngest at the sex ratio at birth.

        The two sexes have different λ, so nothing in the model fixes their relative size.
        """
        shares = [
            [share_of_births(s.males_per_100_females, x) for x in SEXES] for s in rebuild.settings()
        ]
        people = self.structure / self.structure[0] * np.array(shares)[..., None]
        return np.asarray(people[:, :, 1] / people[:, :, 0])


def solve(rates: list[NetRates]) -> Runs:
    """Solve the rural and urban columns of one set of rates per setting and sex."""
    fertility, survival, migration = (
        np.concatenate([getattr(r, name).T for r in rates])[..., None]
        for name in ("fertility", "survival", "migration")
    )
    solved = dominant(NetRates(fertility, survival, migration, STEP).leslie())
    shape = (-1, len(SEXES), len(SECTORS))
    return Runs(
        solved.factor.reshape(shape), solved.structure[..., 0].T.reshape(len(rebuild.AGES), *shape)
    )


@cache
def rebuilt() -> Runs:
    """The 36 runs without migration."""
    return solve([rebuild.net_rates(*key) for key in rebuild.settings_by_sex()])


def assumed_people() -> Array:
    """Shares of each setting's people of one sex, by [age, setting, sex, sector]."""
    urban = np.array([setting.percent_urban / 100 for setting in rebuild.settings()])
    return np.asarray(rebuilt().structure * np.stack([1 - urban, urban], axis=-1)[:, None, :])


def with_migration(rates: NetRates, level: float, people: Array) -> NetRates:
    """`level` times Table A3's net rates in the countryside, and the same people in the towns."""
    rural = level * example.rates().migration[:, 0]
    return replace(rates, migration=np.column_stack([rural, -rural * people[:, 0] / people[:, 1]]))


@cache
def scenario(level: float) -> Runs:
    """The 36 runs with `level` times Table A3's rural net rates."""
    people = assumed_people().reshape(len(rebuild.AGES), -1, 2).swapaxes(0, 1)
    pairs = zip(rebuild.settings_by_sex(), people, strict=True)
    return solve([with_migration(rebuild.net_rates(*key), level, p) for key, p in pairs])


def share_urban(runs: Runs, years: float) -> Array:
    """Each setting's percent urban after `years` of stable growth, from its observed level."""
    people = (assumed_people().sum(axis=0) * runs.factor ** (years / STEP)).sum(axis=1)
    return np.asarray(100 * people[:, 1] / people.sum(axis=1))


def labels() -> pd.MultiIndex:
    """Continent and period of each setting."""
    pairs = [tuple(setting.name.split(", ")) for setting in rebuild.settings()]
    return pd.MultiIndex.from_tuples(pairs, names=["continent", "period"])


def by_setting(values: Array) -> pd.DataFrame:
    """Label values indexed [setting, sex, sector]."""
    columns = [f"{sector} {sex}" for sex in SEXES for sector in SECTORS]
    return pd.DataFrame(values.reshape(-1, len(columns)), labels(), columns)


def overturning_levels(levels: Array) -> pd.DataFrame:
    """The lowest of `levels` at which each conclusion fails for women; NaN if none does."""
    base, runs = rebuilt(), [scenario(float(level)) for level in levels]
    sector_gap = structure.summed_deviation(base.structure[..., 0], base.structure[..., 1])[:, 0]

    def first(failed: list[Array]) -> Array:
        return np.where(np.any(failed, axis=0), levels[np.argmax(failed, axis=0)], np.nan)

    def not_falling(run: Runs) -> Array:
        ratios = run.dependency[:, 0].reshape(3, 3, 2)
        return np.repeat((ratios[:, -1] >= ratios[:, 0]).any(axis=-1), 3)

    shifts = [
        structure.summed_deviation(r.structure, base.structure)[:, 0].max(axis=-1) for r in runs
    ]
    conclusions = {
        "rural growth above urban": [r.growth[:, 0, 1] >= r.growth[:, 0, 0] for r in runs],
        "structure hardly moves": [s >= sector_gap for s in shifts],
        "rural dependency above urban": [
            r.dependency[:, 0, 1] >= r.dependency[:, 0, 0] for r in runs
        ],
        "dependency falls over time": [not_falling(r) for r in runs],
    }
    return pd.DataFrame({name: first(failed) for name, failed in conclusions.items()}, labels())
