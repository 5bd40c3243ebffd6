from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replication import read_table
from replication.claims.printed import agrees
from replication.models import measures
from replication.models.multiregional import MultiregionalRates
from tests.support import peopled, random_rates, single

seeds, rules = st.integers(0, 1000), st.sampled_from(["pooled", "rogers"])
formulas = st.sampled_from(["linear", "exponential", "auto"])
zeros = st.sampled_from([0, 0.5, 0.8])


@given(seeds, formulas, zeros)
def test_people_are_conserved_without_births_and_deaths(seed, formula, zeros):
    rates = random_rates(seed, 6, zeros=zeros, transitions=formula)
    # The open group needs some mortality to be finite.
    death = np.zeros_like(rates.death)
    death[-1] = 1e-9
    model = replace(rates, fertility=0 * death, death=death).leslie()
    people = np.random.default_rng(seed).uniform(1, 9, death.shape)
    np.testing.assert_allclose(model.project(people, 12).sum(axis=(1, 2)), people.sum(), rtol=1e-6)


@given(seeds, rules, formulas, zeros, st.booleans(), st.booleans())
def test_no_block_is_negative(seed, rule, formula, zeros, infants, by_cohort):
    timing = np.array([[3.0] * 8, [0.5] * 8]) if infants else None
    options = {"open_age": rule, "transitions": formula, "by_cohort": by_cohort}
    model = random_rates(seed, 8, zeros=zeros, infant_timing=timing, **options).leslie()
    assert model.dense().min() >= 0


@given(seeds, zeros)
def test_the_open_group_of_the_life_table_is_stationary(seed, zeros):
    rates = random_rates(seed, 8, zeros=zeros)
    model, years = rates.leslie(), rates.life_table().person_years
    later = model.survivorship[-1] @ years[-2] + model.staying[7] @ years[-1]
    np.testing.assert_allclose(later, years[-1], atol=1e-12)


def test_the_pooled_block_is_kept_where_it_is_not_negative():
    rates = random_rates(0, 2)
    years = rates.life_table().person_years
    pooled = years[-1] @ np.linalg.inv(years[-2] + years[-1])
    np.testing.assert_allclose(rates.leslie().staying[7], pooled)


def test_the_exponential_links_no_regions_that_the_rates_do_not():
    model = random_rates(0, zeros=1, transitions="exponential").leslie()
    assert len(model.connected_states()) == 3


@given(seeds, rules, formulas, zeros)
def test_identical_regions_aggregate_to_one(seed, rule, formula, zeros):
    rates = random_rates(seed, zeros=zeros, open_age=rule, transitions=formula)
    alike = replace(rates, fertility=rates.fertility[:, [0] * 3], death=rates.death[:, [0] * 3])
    people = peopled(rates, seed, empty=zeros).counts
    merged = alike.aggregate(people, np.zeros(3, dtype=int)).leslie()
    np.testing.assert_allclose(
        alike.leslie().project(people, 6).sum(axis=-1, keepdims=True),
        merged.project(people.sum(axis=1, keepdims=True), 6),
    )


@given(seeds, rules, st.permutations(range(3)))
def test_the_order_of_regions_does_not_matter(seed, rule, order):
    rates = random_rates(seed, open_age=rule)
    moved = replace(
        rates,
        fertility=rates.fertility[:, order],
        death=rates.death[:, order],
        migration=rates.migration[:, order][:, :, order],
    )
    (factor, people), (other, shuffled) = (measures.stable(r.leslie()) for r in (rates, moved))
    assert other == pytest.approx(factor)
    np.testing.assert_allclose(shuffled, people[:, order])


@given(seeds)
def test_net_migrants_sum_to_zero_at_every_age(seed):
    people = np.random.default_rng(seed).uniform(1, 9, (8, 3))
    net = random_rates(seed).net_migration(people)
    assert np.abs(net).max() > 0
    np.testing.assert_allclose((net * people).sum(axis=1), 0, atol=1e-12)


def test_all_748_yugoslav_values(outside):
    # The source uses the linear formula at every age, though h·m passes 0.5 from age 80.
    inputs = outside / "yugoslavia1961_inputs.csv"
    country = read_table(inputs, open_age="rogers", transitions="linear", birth_share=1)
    table, model = country.rates.life_table(), country.model
    path, stable = country.project(40), country.stable().age_composition
    blocks = {
        "P": table.transition,
        "l": 1e5 * table.survivors,
        "L": table.person_years,
        "S": model.survivorship,
        "B": model.births,
    }

    def computed(row):
        age = int(row.age)
        if row.quantity == "projection":
            return path.loc[(int(row.year) - 1961, age), row.destination]
        if row.quantity == "stable_percent":
            return 100 * stable.loc[age, row.destination]
        column = blocks[row.quantity][age // 5, :, country.regions.index(row.origin)]
        return (
            1 - column.sum()
            if row.destination == "death"
            else column[country.regions.index(row.destination)]
        )

    answers = list(pd.read_csv(outside / "yugoslavia1961_answers.csv", dtype=str).itertuples())
    assert len(answers) == 748
    missed = [row for row in answers if not agrees(row.value, computed(row))]
    # One answer lies on a half, and comes out if ours is first rounded to the four decimals
    # that the other region's column has.
    assert [(row.quantity, row.age, row.destination) for row in missed] == [
        ("stable_percent", "15", "rest")
    ]
    assert agrees(missed[0].value, round(computed(missed[0]), 4))


def scalars(outside, case):
    table = pd.read_csv(outside / "preston_scalar_answers.csv", dtype=str)
    return table[table["case"] == case].set_index("quantity")["value"]


def test_sweden_closed(outside):
    table, answers = pd.read_csv(outside / "preston_sweden1993.csv"), scalars(outside, "sweden1993")
    # The death rates at which the linear formula gives the printed person-years.
    years, alive = table["L_radix_100000"].to_numpy() / 1e5, [1.0]
    for lived in years[:-1]:
        alive.append(lived / 2.5 - alive[-1])
    death = -np.diff([*alive, 0]) / years
    fertility = table[["asfr_both_sexes"]].to_numpy() / 2.05
    model = MultiregionalRates(fertility, death[:, None], np.zeros((len(years), 1, 1)), 5).leslie()
    path = model.project(table[["women_1993"]].to_numpy(), 2)[..., 0]
    factor, stable = measures.stable(model)
    for step, year in ((1, 1998), (2, 2003)):
        np.testing.assert_allclose(path[step], table[f"answer_closed_{year}"], rtol=0, atol=0.5)
        assert agrees(answers[f"total_closed_{year}"], path[step].sum())
    np.testing.assert_allclose(stable[:, 0], table["answer_stable_share"], rtol=0, atol=5e-9)
    assert agrees(answers["lambda_5y"], factor)
    assert agrees(answers["r_annual_log"], np.log(factor) / 5)


def test_egypt_lotka(outside):
    table, answers = pd.read_csv(outside / "preston_egypt1997.csv"), scalars(outside, "egypt1997")
    # Half steps put each group's births at its middle age.
    births = np.zeros(20)
    births[2 * table["age"] // 5] = table["L_radix_1"] * table["maternity_rate"]
    model = single(np.ones(19), births)
    assert agrees(answers["nrr"], measures.net_reproduction(model)[0])
    assert agrees(answers["r_lotka"], np.log(measures.stable(model)[0]) / 2.5)
    assert agrees(
        answers["mean_age_childbearing_stable"], 2.5 * measures.generation_times(model)["stable"]
    )
