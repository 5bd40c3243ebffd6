import pytest

from replication import InputError
from replication.io.wpp import read_countries_by_age, read_people_by_age


def ages_file(folder, old="", new=""):
    rows = [
        f"{place},1970,{sex},{age},{size * (age + 1)}"
        for place in ("here", "there")
        for sex, size in (("female", 2), ("male", 1))
        for age in range(0, 101, 5)
    ]
    path = folder / "ages.csv"
    path.write_text("\n".join(["place,year,sex,age,population", *rows]).replace(old, new))
    return path


def test_one_places_sexes_are_added(tmp_path):
    people = read_people_by_age(ages_file(tmp_path), "there", [1970])
    assert people[1970].to_dict() == {age: 3 * (age + 1) for age in range(0, 101, 5)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("female,5,12", "female,5,many", "row 3, column 'population'"),
        ("female,5,12", "female,5", "row 3, column 'population'"),
        ("female,5,12", "female,5,1,200", "row 3: it has more cells"),
        ("female,5,", "female,0,", "row 3: a second row"),
        ("female,5,", "both,5,", "row 3: ages are"),
        ("1970,male,100", "1975,male,100", "no row for here, 1970, male, age 100"),
        ("population", "people", "needs the columns"),
    ],
)
def test_a_faulty_table_of_ages_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_people_by_age(ages_file(tmp_path, old, new), "here", [1970])


def own_file(folder, old="", new=""):
    ages = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
    rows = [
        f"{code}\tX\t{age}\t{code * i}\t1" for code in (4, 8, 900) for i, age in enumerate(ages)
    ]
    path = folder / "popF.txt"
    path.write_text("\n".join(["country_code\tname\tage\t1970\t1975", *rows]).replace(old, new))
    return path


def test_the_chosen_countries_of_the_uns_own_file_are_added(tmp_path):
    people = read_countries_by_age(own_file(tmp_path), [4, 8], [1970, 1975])
    assert people.loc[[5, 100]].to_numpy().tolist() == [[12, 2], [240, 2]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5-9\t4\t", "5-9\t-4\t", "row 3, column '1970'"),
        ("4\tX\t5-9", "4\tX\t1-4", "row 3, column 'age'"),
        ("4\tX\t5-9", "4\tX\t0-4", "row 3: a second row"),
        ("8\tX\t100+", "9\tX\t100+", "no row for the country code 8, age 100"),
        ("\t", ",", "needs the columns"),
    ],
)
def test_a_fault_in_the_uns_own_file_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_countries_by_age(own_file(tmp_path, old, new), [4, 8], [1970])
