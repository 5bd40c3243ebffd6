"""Survival and migration through one interval of age."""

import numpy as np

from replication.models.intervals import decay, rate_matrix


def test_a_sweeps_many_exponentials_equal_those_taken_singly():
    random = np.random.default_rng(0)
    scale = 10 ** random.uniform(-4, 2, (1200, 1))
    migration = random.random((1200, 3, 3)) * [[0, 1, 0], [3, 0, 0], [0, 0.5, 0]] * scale[..., None]
    rates = rate_matrix(scale * random.uniform(-0.05, 1, (1200, 3)), migration)
    singly = np.concatenate([decay(part) for part in np.split(rates, 2)])
    np.testing.assert_allclose(decay(rates), singly, rtol=1e-9, atol=1e-13)
    assert (decay(rates)[:, :2, 2] == 0).all()
