import numpy as np
import pytest

from replication import example
from replication.models.net import linear_growth, share_of_births
from tests.io.support import says
from tests.support import frame_of


@says("lets newborns survive")
def test_the_matrix_is_the_one_that_the_authors_describe():
    table = frame_of("rural_asia")
    s, f, net = table[["survival_ratio", "fertility_per_1000", "net_migration_rate"]].to_numpy().T
    expected = np.diag([*(5 * net[:-1]), 0]) + np.diag(s[:-1], -1)
    expected[0, :-1] += 0.48 * s[0] * 2.5 * (f[:-1] + s[:-1] * f[1:]) / 1000
    np.testing.assert_allclose(example("rural_asia", birth_share=0.48).matrix(), expected)


@says("lets newborns survive")
def test_ageing_migrants_move_from_the_diagonal_to_below_it():
    rates = example("rural_asia", birth_share=0.48).rates
    before, after = rates.leslie().dense(), rates.ageing_migrants().leslie().dense()
    assert not after.diagonal().any()
    np.testing.assert_allclose(after.diagonal(-1), before.diagonal(-1) + before.diagonal()[:-1])


def test_growth_and_birth_shares():
    assert linear_growth(1.1, 5) == pytest.approx(0.02)
    assert [share_of_births(150, sex) for sex in ("male", "female")] == pytest.approx([0.6, 0.4])
