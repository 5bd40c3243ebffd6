import numpy as np
import pytest

from replication.papers.menashe_oren import comparisons, example, rebuild
from replication.papers.menashe_oren.observed import read_observed


def test_the_stored_rates_derive_from_the_workbook(outside):
    observed = read_observed(outside / "URPAS_2014_ALL.xlsx")
    assert len(observed.derived) == 18
    for key, schedules in observed.derived.items():
        np.testing.assert_allclose(schedules, rebuild.stored(*key), rtol=1e-9)
    np.testing.assert_allclose(
        observed.people[example.setting(), "female"][:, 0],
        example.table_a3().counts[:, 0],
        atol=0.5,
    )
    assert observed.stopped()["observed"].round().tolist() == [
        s.percent_urban for s in rebuild.settings()
    ]


def test_what_the_chapter_says_of_figure_8(outside):
    observed = read_observed(outside / "URPAS_2014_ALL.xlsx")
    shares = observed.stopped()
    assert len(shares) == 9 and (shares["no_migration"] < shares["observed"]).all()
    moving = [
        comparisons.with_migration(rebuild.net_rates(*key, observed.derived[key]), 1, people)
        for key, people in observed.people.items()
    ]
    rural, urban = comparisons.solve(moving).growth.reshape(9, 2, 2).T
    assert ((shares["scenario"] > shares["observed"]) & (rural > urban).all(axis=0)).any()


def test_level_zero_is_the_rebuilt_run():
    np.testing.assert_allclose(comparisons.scenario(0).factor, comparisons.rebuilt().factor)


def test_level_one_meets_table_a3_in_its_own_population():
    factor = comparisons.scenario(1).factor[rebuild.settings().index(example.setting()), 0, 0]
    assert factor == pytest.approx(example.table_a3().stable().growth_factor, rel=1e-4)


def test_the_cities_take_in_those_who_leave_the_countryside():
    people = comparisons.assumed_people()[:, 0, 0]
    flows = (
        people
        * comparisons.with_migration(
            rebuild.net_rates(*rebuild.settings_by_sex()[0]), 2, people
        ).migration
    )
    assert (flows[:, 1] > 0).all()
    np.testing.assert_allclose(flows[:, 0], -flows[:, 1])


def test_the_share_urban_drifts_to_zero_or_one():
    assert set(comparisons.share_urban(comparisons.scenario(2), 10_000).round(3)) == {0, 100}


def test_the_stopping_rule_starts_at_the_second_step():
    assert example.stopping_step(example.table_a3(), tolerance=2) == 2
