"""Tables of death rates alone."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_mortality, read_table
from tests.io.support import CASES, ONE_SEX, no_notice, says
from tests.support import frame_of

pytestmark = ONE_SEX

ABRIDGED = pd.DataFrame({"x": [0, 1, 5, 15, 25], "nMx": [0.05, 0.004, 0.001, 0.002, 0.02]})


def test_age_groups_keep_their_widths():
    with no_notice():
        found = read_mortality(ABRIDGED[::-1])
    assert found.ages == (0, 1, 5, 15, 25)
    assert found.death[:, 0].tolist() == ABRIDGED["nMx"].tolist()


@says("IMPLAUSIBLE")
def test_deaths_and_exposure_by_region_and_sex():
    factors = {("b", "M"): 4, ("b", "F"): 3, ("a", "M"): 2, ("a", "F"): 1}
    table = pd.concat(
        pd.DataFrame({"geo": geo, "sex": sex, "age": ABRIDGED["x"], "exposure": 500}).assign(
            deaths=500 * factor * ABRIDGED["nMx"]
        )
        for (geo, sex), factor in factors.items()
    )
    found = read_mortality(table)
    assert found.regions == ("b", "a")
    np.testing.assert_allclose(found.death[0], [[0.15, 0.05], [0.2, 0.1]])


def test_a_life_table_as_the_human_mortality_database_lays_it_out(tmp_path):
    rows = zip(("0", "1-4", "5-109", "110+"), (0.01, 0.001, 0.01, 6.0), strict=True)
    (path := tmp_path / "fltper.txt").write_text(
        "Utopia, Life tables (period 5x1), Females\tLast modified: 1 Jan 2020\n\n"
        "  Year    Age      mx    ax\n" + "".join(f"  2000 {a:>6} {m:7} 0.5\n" for a, m in rows)
    )
    with pytest.warns(Notice, match="columns 'Year', 'ax'"):
        assert read_mortality(path).death[:, 0].tolist() == [0.01, 0.001, 0.01, 6]


@pytest.mark.parametrize("name", ["infants.csv", "old_age_rates.csv", "abroad.csv"])
@pytest.mark.filterwarnings("ignore:.*(survive to the open age group|were merged)")
def test_one_region_has_one_life_expectancy_however_it_is_read(name):
    whole = read_table(CASES / name).life_expectancy().to_numpy().item()
    assert read_mortality(CASES / name).life_expectancy().item() == pytest.approx(whole, rel=1e-12)


def test_a_gap_in_the_ages():
    table = pd.read_csv(CASES / "textbook_headers.csv")
    with pytest.warns(Notice, match="row 5 was taken to hold ages 15 to 24"):
        read_mortality(table.drop(index=4))
    with pytest.warns(Notice, match="begins at age"):
        read_mortality(table.drop(index=0))
    with pytest.raises(InputError, match="the group 5-9 is followed by age 15"):
        read_mortality(ABRIDGED.assign(x=["0", "1-4", "5-9", "15-24", "25+"]))


def test_what_has_no_death_rates():
    with pytest.raises(InputError, match="the probabilities form has no death rates"):
        read_mortality(frame_of("germany"))
    with pytest.raises(InputError, match="needs a column 'population'"):
        read_mortality(ABRIDGED.rename(columns={"nMx": "deaths"}))


@pytest.mark.parametrize("header", ["m(x)", "Central death rate m(x,n)", "ASDR"])
def test_other_names_of_the_death_rate(header):
    with no_notice():
        found = read_mortality(ABRIDGED.rename(columns={"nMx": header}))
    assert found.death[:, 0].tolist() == ABRIDGED["nMx"].tolist()


def test_an_abridged_table_without_its_row_for_age_5():
    with pytest.warns(Notice, match="row 3 was taken to hold ages 1 to 9"):
        read_mortality(ABRIDGED.assign(x=[0, 1, 10, 15, 20]))
