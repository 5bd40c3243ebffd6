"""Rates, tables and life cycles that several tests share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication import Population
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import MultiregionalRates
from replication.models.sexes import two_sexes
from replication.papers.data import EXAMPLES
from replication.paths import DATA


def path_of(name):
    return DATA / EXAMPLES[name]


def frame_of(name):
    return pd.read_csv(path_of(name))


def random_rates(seed, regions=3, ages=8, step=5, zeros=0.0, **options):
    """Lopsided rates, in which the share `zeros` of the flows is zero."""
    random = np.random.default_rng(seed)
    fertility = random.uniform(0.02, 0.15, (ages, regions))
    fertility[[0, -2, -1]] = 0
    migration = random.uniform(0.001, 0.2 / regions, (ages, regions, regions)) * (
        1 - np.eye(regions)
    )
    death = random.uniform(0.005, 0.08, (ages, regions))
    death[-1] += 0.1
    # Some pairs of regions have no flow at any age, and others none at some.
    for shape in (migration.shape[1:], migration.shape):
        migration *= random.random(shape) >= 1 - np.sqrt(1 - zeros)
    return MultiregionalRates(fertility, death, migration, step, **options)


def open_rates(seed, regions=3, ages=8, **options):
    """Rates with emigration and immigrants, and too few births for replacement."""
    rates, random = random_rates(seed, regions, ages, **options), np.random.default_rng(seed + 1)
    return replace(
        rates,
        fertility=rates.fertility / 2,
        emigration=random.uniform(0, 0.03, (ages, regions)),
        immigrants=random.uniform(0, 0.4, (ages, regions)),
    )


def peopled(rates, seed=0, empty=0.0):
    """A population for the rates, in which the share `empty` of the cells has nobody."""
    random = np.random.default_rng(seed)
    counts = random.uniform(1, 9, rates.death.shape) * (random.random(rates.death.shape) >= empty)
    return Population(tuple("abcdefghijkl"[: counts.shape[-1]]), counts, rates)


def couples(seed=0, regions=3, make=open_rates, **options):
    """A population of two sexes with unlike rates."""
    women, men = (make(seed + i, regions, **options) for i in (0, 100))
    return peopled(two_sexes(replace(women, fertility=2 * women.fertility), men, 0.4), seed)


def edited(rates, field, cell, value):
    values = getattr(rates, field).copy()
    values[cell] = value
    return replace(rates, **{field: values})


def single(survival, births):
    """A Leslie matrix of one state."""
    return BlockLeslie(*(np.array(a, dtype=float)[:, None, None] for a in (survival, births)))


def twins(births=(0, 1, 1), other=None, leak=0.0):
    """Two regions, which swap the share `leak` of their survivors."""
    moves = np.array([[1 - leak, leak], [leak, 1 - leak]])
    fertility = np.array(
        [np.diag(pair) for pair in zip(births, other or births, strict=True)], dtype=float
    )
    return BlockLeslie(np.array([0.9 * moves] * (len(births) - 1)), fertility)


NO_STABLE_POPULATION = {
    "no births": single([0.9, 0.9], [0, 0, 0]),
    "nobody lives to give birth": single([0, 0.9], [0, 1, 1]),
    "equal roots": twins(),
}
