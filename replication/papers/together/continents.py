"""Menashe-Oren and Bocquier's rural and urban matrices, coupled by our estimated gross flows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError, ModelError
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.intervals import rate_matrix
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import birth_blocks, two_region_flows
from replication.models.net import NetRates
from replication.models.rates import selected
from replication.papers.menashe_oren.estimation import resampled, stored
from replication.papers.menashe_oren.inputs import population
from replication.papers.together.countries import SECTORS

CONTINENTS, PERIODS = ("Africa", "Asia"), ("1970-1984", "1985-1999", "2000-2014")
_CHOICES = {
    "name": CONTINENTS,
    "period": PERIODS,
    "sex": ("female", "male"),
    "children": ("with mothers", "like ages 5-9", "never"),
    "flows": ("out", "in", "urban", "rural"),
    "at": ("mean", "period"),
}


class Samples(NamedTuple):
    """Migration rates by sample, age and sector. `labels` gives each sample's kind and name."""

    labels: pd.MultiIndex
    outmigration: Array
    net_migration: Array


@dataclass(frozen=True, eq=False)
class Continent:
    """One sex of a continent's urban and rural people, coupled by gross flows.

    Get one from :func:`continent`. Arrays have a row per five-year age group, and the urban sector
    comes first.

    Attributes
    ----------
    net
        The two sectors as the paper has them, side by side with net rates.
    outmigration
        Out-migrants per person of each sector and year.
    choices
        The arguments that :func:`continent` was given.
    """

    net: Population
    outmigration: Array
    choices: Mapping[str, Any] = field(default_factory=dict)

    @property
    def rates(self) -> NetRates:
        """The paper's `survival` ratios, `fertility` and net `migration` rates."""
        assert isinstance(self.net.rates, NetRates)
        return self.net.rates

    @cached_property
    def life_cycle(self) -> tuple[Array, Array]:
        """L(0), the years lived under age five per birth, and the survivorship blocks S(x).

        These are the multiregional life table's linear formulas, with deaths taken out as survival
        ratios. So without migration they are the paper's own.
        """
        step, moves = self.rates.step, two_region_flows(self.outmigration)
        if (step / 2 * self.outmigration > 1).any():
            raise ModelError("these rates move more than everyone in half a step. Lower them.")
        half = step / 2 * rate_matrix(np.zeros_like(self.outmigration), moves)
        arriving = np.linalg.inv(np.eye(2) + half)
        alive = blocks.diagonal(self.rates.survival)
        onward = arriving[..., 1:, :, :] @ (alive @ (np.eye(2) - half))[..., :-1, :, :]
        return step * arriving[..., 0, :, :] @ alive[0], onward

    @cached_property
    def model(self) -> BlockLeslie:
        """The projection model. Its ``dense()`` is the matrix, with all urban ages first."""
        first_years, onward = self.life_cycle
        return BlockLeslie(onward, birth_blocks(self.rates.fertility, first_years, onward, {}))

    def _original(self) -> "Continent":
        if not self.choices:
            raise InputError("this Continent was not made by continent(), so it cannot be varied.")
        return continent(**self.choices)

    def vary(self, times: float = 1.0, **choices: Any) -> "Continent":
        """The same continent with other arguments of :func:`continent`, and all else as it is.

        `times` multiplies its migration. Whatever you have changed in its people or rates is
        changed in the same proportion in the result.
        """
        old, wanted = self._original(), {**self.choices, **choices}
        new = continent(**wanted | {"migration_factor": times * wanted["migration_factor"]})
        counts, outmigration, fertility, survival, migration = (
            _carried(*arrays) for arrays in zip(*map(_arrays, (new, self, old)), strict=True)
        )
        rates = NetRates(fertility, survival, migration, self.rates.step)
        return Continent(Population(SECTORS, counts, rates), outmigration, new.choices)

    def samples(self) -> Samples:
        """Its `outmigration` and `net_migration` rates, estimated from other sets of countries.

        The arrays have a row per sample, and `labels` gives its kind and name. The ``estimate``
        from all countries comes first. Then come the ``bootstrap``'s draws, and the samples that
        ``leave one out``, named after the country that they omit.
        """
        old, chosen = self._original(), self.choices
        name, period, sex, fit, at = (chosen[k] for k in ("name", "period", "sex", "fit", "at"))
        labels, net = _sampled(name, period, sex, fit, None)
        gross = {s: _sampled(name, period, s, fit, at)[1] for s in {sex, "female"}}
        factor = chosen["migration_factor"]
        outmigration = _carried(
            factor * _leaving(gross, chosen), self.outmigration, old.outmigration
        )
        migration = _carried(factor * net, self.rates.migration, old.rates.migration)
        return Samples(
            pd.MultiIndex.from_tuples([("estimate", ""), *labels], names=["kind", "sample"]),
            np.concatenate([self.outmigration[None], outmigration]),
            np.concatenate([self.rates.migration[None], migration]),
        )


def _arrays(one: Continent) -> tuple[Array, ...]:
    rates = one.rates
    return one.net.counts, one.outmigration, rates.fertility, rates.survival, rates.migration


def _carried(new: Array, edited: Array, original: Array) -> Array:
    """`new`, changed in the proportion in which a reader has edited the original."""
    ratio = np.divide(edited, original, out=np.ones(original.shape), where=original != 0)
    return np.asarray(new * ratio + edited * ((original == 0) & (new == 0)))


@cache
def _population(name: str, period: str, sex: str, fit: str) -> Population:
    found = population(name, period, sex, fit)
    order = [found.regions.index(sector) for sector in SECTORS]
    return Population(SECTORS, found.counts[:, order], selected(found.rates, order))


@lru_cache
def _scaled(name: str, period: str, sex: str, fit: str, factor: float) -> Population:
    """One object for equal arguments, so that its separate matrices are solved only once."""
    return _population(name, period, sex, fit).scale(migration=factor)


@cache
def fitted_rates(name: str, period: str, sex: str, fit: str, at: str) -> Array:
    """In- and then out-migration, by age from five and by sector."""
    rates = stored.part(stored.gross_rates(fit, at), name, period, sex)
    ways = (rates[f"{way}_migration_rate"].unstack("sector") for way in ("in", "out"))
    return np.stack([way[list(SECTORS)].to_numpy() for way in ways])


@cache
def _all_samples(fit: str, at: str | None) -> pd.DataFrame:
    tables = {
        scheme: resampled.gross_rates(fit, scheme, at) if at else resampled.net_rates(fit, scheme)
        for scheme in resampled.SCHEMES
    }
    return pd.concat(tables, axis=1)


@cache
def _sampled(
    name: str, period: str, sex: str, fit: str, at: str | None
) -> tuple[list[tuple[str, str]], Array]:
    """The labels of a continent's own samples, and their net rates or, given `at`, gross rates."""
    table = _all_samples(fit, at)
    countries = _countries(name)
    labels: list[Any] = list(table.columns)
    own = [(kind, one) for kind, one in labels if kind == resampled.BOOTSTRAP or one in countries]
    rows = stored.part(table, name, period, sex)[own]
    rates = np.stack([stored.part(rows, sector).to_numpy().T for sector in SECTORS], axis=-1)
    return own, np.stack(np.split(rates, 2, axis=1)) if at else rates


@cache
def _countries(name: str) -> frozenset[str]:
    return frozenset(stored.part(stored.derived("censuses"), name).index.unique("country"))


def _leaving(fitted: Mapping[str, Array], chosen: Mapping[str, Any]) -> Array:
    """Out-migration at every age, from each sex's fitted rates of in- and out-migration."""

    def population(sex: str) -> Population:
        return _population(chosen["name"], chosen["period"], sex, chosen["fit"])

    def from_age_five(sex: str) -> Array:
        (inward, outward), people = fitted[sex], population(sex).counts[1:]
        arrivals, rates = inward * people, outward.copy()
        if chosen["flows"] in ("in", "rural"):
            rates[..., 0] = arrivals[..., 1] / people[:, 0]
        if chosen["flows"] in ("in", "urban"):
            rates[..., 1] = arrivals[..., 0] / people[:, 1]
        return np.asarray(rates)

    women, older = population("female"), from_age_five(chosen["sex"])
    births = (women.rates.fertility * women.counts)[1:]
    youngest = {
        "with mothers": (births * from_age_five("female")).sum(axis=-2) / births.sum(axis=0),
        "like ages 5-9": older[..., 0, :],
        "never": 0 * older[..., 0, :],
    }[chosen["children"]]
    return np.concatenate([youngest[..., None, :], older], axis=-2)


def continent(
    name: str,
    period: str,
    migration_factor: float = 1.0,
    *,
    sex: str = "female",
    children: str = "with mothers",
    flows: str = "out",
    fit: str = "calibrated",
    at: str = "mean",
) -> Continent:
    """Africa or Asia with gross flows. It is a scenario, since young children's moves are assumed.

    Parameters
    ----------
    name, period, sex
        ``Africa`` or ``Asia``; ``1970-1984``, ``1985-1999`` or ``2000-2014``; ``female`` or
        ``male``.
    migration_factor
        Multiplies the gross and the net rates.
    children
        Those under five leave ``with mothers``, at the women's rates weighted by their births;
        ``like ages 5-9``; or ``never``.
    flows
        ``out`` takes each sector's fitted out-migration rate. ``in`` takes the other sector's
        fitted in-migrants, in the UN's population, over the people of the sector that they left.
        ``urban`` takes both flows from the cities' two rates, so that from age five the cities
        start with their fitted net rate. ``rural`` does the same for the countryside.
    fit
        The fit to the census counts. ``calibrated`` follows the authors' earlier program, and
        ``untuned`` takes the paper's factor of ½ for 2.5-year counts. ``literal`` and
        ``unweighted`` weight the censuses in other ways.
    at
        The percent urban at which the fit predicts gross flows: the ``mean`` of all censuses, as
        for the paper's matrices, or that of the ``period``'s own.
    """
    chosen = dict(zip(_CHOICES, (name, period, sex, children, flows, at), strict=True))
    for argument, value in chosen.items():
        if value not in (allowed := _CHOICES[argument]):
            raise InputError(f"{argument} cannot be {value!r}. Choose from {', '.join(allowed)}.")
    choices = {**chosen, "fit": fit, "migration_factor": migration_factor}
    fitted = {one: fitted_rates(name, period, one, fit, at) for one in {sex, "female"}}
    net = _scaled(name, period, sex, fit, migration_factor)
    return Continent(net, migration_factor * _leaving(fitted, choices), choices)
