"""Menashe-Oren and Bocquier's rural and urban matrices, coupled by the refitted gross flows."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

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
from replication.papers.menashe_oren.estimation import stored
from replication.papers.together.countries import SECTORS

CONTINENTS, PERIODS = ("Africa", "Asia"), ("1970-1984", "1985-1999", "2000-2014")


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
    """

    net: Population
    outmigration: Array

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
        return step * arriving[0] @ alive[0], arriving[1:] @ (alive @ (np.eye(2) - half))[:-1]

    @cached_property
    def model(self) -> BlockLeslie:
        """The projection model. Its ``dense()`` is the matrix, with all urban ages first."""
        first_years, onward = self.life_cycle
        return BlockLeslie(onward, birth_blocks(self.rates.fertility, first_years, onward, {}))


@cache
def _population(name: str, period: str, sex: str, fit: str) -> Population:
    found = stored.population(name, period, sex, fit)
    order = [found.regions.index(sector) for sector in SECTORS]
    return Population(SECTORS, found.counts[:, order], selected(found.rates, order))


@lru_cache
def _scaled(name: str, period: str, sex: str, fit: str, factor: float) -> Population:
    """One object for equal arguments, so that its separate matrices are solved only once."""
    return _population(name, period, sex, fit).scale(migration=factor)


@cache
def _fitted(name: str, period: str, sex: str, fit: str, at: str) -> tuple[Array, Array]:
    """In- and out-migration from age five, each per person-year of the sector."""
    rates = stored.part(stored.gross_rates(fit, at), name, period, sex)
    inward, outward = (
        rates[f"{way}_migration_rate"].unstack("sector")[list(SECTORS)].to_numpy()
        for way in ("in", "out")
    )
    return inward, outward


def _choose(**given: tuple[str, tuple[str, ...]]) -> None:
    for argument, (value, choices) in given.items():
        if value not in choices:
            raise InputError(f"{argument} cannot be {value!r}. Choose from {', '.join(choices)}.")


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
    fit
        The ``calibrated`` refit of the census counts, or the ``literal`` one.
    at
        The percent urban at which the fit predicts gross flows: the ``mean`` of all censuses, as
        for the paper's matrices, or that of the ``period``'s own.
    """
    _choose(
        name=(name, CONTINENTS),
        period=(period, PERIODS),
        sex=(sex, ("female", "male")),
        children=(children, ("with mothers", "like ages 5-9", "never")),
        flows=(flows, ("out", "in")),
        at=(at, ("mean", "period")),
    )

    def from_age_five(sex: str) -> Array:
        inward, outward = _fitted(name, period, sex, fit, at)
        people = _population(name, period, sex, fit).counts[1:]
        return outward if flows == "out" else (inward * people)[:, ::-1] / people

    women, older = _population(name, period, "female", fit), from_age_five(sex)
    births = (women.rates.fertility * women.counts)[1:]
    youngest = {
        "with mothers": np.average(from_age_five("female"), axis=0, weights=births),
        "like ages 5-9": older[0],
        "never": np.zeros(2),
    }[children]
    net = _scaled(name, period, sex, fit, migration_factor)
    return Continent(net, migration_factor * np.vstack([youngest, older]))


def implied_percent_urban(name: str, period: str) -> pd.DataFrame:
    """By age, the percent of women urban at which each flow's two fitted rates agree.

    A flow is fitted once on the person-years of its origin, and once on those of its destination.
    The two rates count the same migrants only if they stand in the inverse ratio of the sectors'
    sizes. The column ``UN`` has the percent urban in the continent's population.
    """
    _choose(name=(name, CONTINENTS), period=(period, PERIODS))
    inward, outward = _fitted(name, period, "female", "calibrated", "mean")
    women = _population(name, period, "female", "calibrated")
    urban_per_rural = {
        "rural to urban": outward[:, 1] / inward[:, 0],
        "urban to rural": inward[:, 1] / outward[:, 0],
        "UN": women.counts[1:, 0] / women.counts[1:, 1],
    }
    ratios = pd.DataFrame(urban_per_rural, pd.Index(women.ages[1:], name="age"))
    return 100 * ratios / (1 + ratios)
