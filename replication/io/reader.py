"""The one reader of population tables, for users' files and the book's own."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from replication.analysis.population import Population
from replication.errors import InputError, notify
from replication.io.grid import Grid, arrange
from replication.io.headers import DESTINATIONS, FORMS, header_score
from replication.io.numbers import decimal_mark, parse_numbers
from replication.io.records import Records, read_records
from replication.io.sources import file_rows, frame_rows
from replication.io.values import Values, by_age_and_region, check_ranges, clean, destinations
from replication.models.blocks import Array
from replication.models.lifetable import NegativeProbabilityError, Transitions
from replication.models.migrants import MigrantRates, MigrantRule
from replication.models.multiregional import MultiregionalRates, OpenAge
from replication.models.net import NetRates, share_of_births

if TYPE_CHECKING:
    import pandas as pd

USUAL_SEX_RATIO = 105


def read_table(
    source: "str | os.PathLike[str] | pd.DataFrame",
    *,
    open_age: OpenAge = "pooled",
    transitions: Transitions = "linear",
    migrant_survival: MigrantRule = "mean",
    migrant_fertility: MigrantRule = "mean",
    return_migration: bool = True,
    birth_share: float | None = None,
    per_1000: bool = False,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Population:
    """Read a table with one row per region and age. Its columns tell which model it is for.

    Parameters
    ----------
    source
        A CSV, TSV or xlsx file, or a DataFrame.
    open_age
        For rates and counts, the rule for the open age group: ``pooled`` or ``rogers``.
    transitions
        For rates and counts, the formula for probabilities: ``linear`` or ``exponential``.
    migrant_survival
        For probabilities, whose survival migrants have: ``mean``, ``destination`` or ``origin``.
    migrant_fertility
        The same for their fertility.
    return_migration
        For probabilities, whether migrants can move again.
    birth_share
        The share of the table's births that belongs to its sex. By default 1; in the net form,
        that of 105 boys per 100 girls. With both sexes in a net table, the girls' share.
    per_1000
        Take fertility, death and migration rates as per 1,000 where the header gives no unit.
    decimal
        The decimal mark, where the file leaves it in doubt.
    encoding
        The file's encoding, if it is neither Unicode nor Windows-1252.
    sheet
        The workbook's sheet, if several hold a table.

    Raises
    ------
    InputError
        With the file, row, column and cure.
    """
    for name, value, allowed in (
        ("open_age", open_age, get_args(OpenAge)),
        ("transitions", transitions, get_args(Transitions)),
        ("migrant_survival", migrant_survival, get_args(MigrantRule)),
        ("migrant_fertility", migrant_fertility, get_args(MigrantRule)),
        ("decimal", decimal, (".", ",", None)),
    ):
        if value not in allowed:
            raise InputError(f"{name} must be one of {allowed}, not {value!r}.")
    if birth_share is not None and not 0 < birth_share <= 1:
        raise InputError(f"the birth share must be above 0 and at most 1, not {birth_share}.")

    records, grid, table = _read(source, per_1000, decimal, encoding, sheet)
    regions, counts = tuple(records.regions), table[..., 0].copy()
    form, step = records.layout.form, grid.step
    if form == "counts":
        _to_rates(records, grid, table)
    if unused := ", ".join(repr(column.header) for column in records.layout.unused[:5]):
        notify(f"{records.source}: read in the {form} form, without the columns {unused}.")
    annual_options = (open_age, transitions) != ("pooled", "linear")
    migrant_options = {migrant_survival, migrant_fertility} != {"mean"} or not return_migration
    if (annual_options and form not in DESTINATIONS) or (
        migrant_options and form != "probabilities"
    ):
        notify(f"{records.source}: an option does not apply to the {form} form, and was ignored.")
    fertility = table[..., 1] * _birth_shares(records, birth_share)
    mortality = table[..., 2].copy()
    if form == "net":
        if mortality[-1].any():
            notify(f"{records.source}: in the net form nobody survives the last age group.")
        return Population(regions, counts, NetRates(fertility, mortality, table[..., 3], step))
    migration = _flows(records, table[..., 3:])
    if form == "probabilities":
        rules = (migrant_survival, migrant_fertility, return_migration)
        rates = MigrantRates(fertility, mortality, migration.sum(axis=1), step, *rules)
        return Population(regions, counts, rates)
    if grid.last_is_closed:
        notify(f"{records.source}: the last age group is treated as open-ended.")
    annual = MultiregionalRates(fertility, mortality, migration, step, open_age, transitions)
    _check_transitions(records, grid, annual)
    return Population(regions, counts, annual)


def _read(
    source: "str | os.PathLike[str] | pd.DataFrame",
    per_1000: bool,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
) -> tuple[Records, Grid, Array]:
    if isinstance(source, str | os.PathLike):
        rows, separator = file_rows(Path(source), header_score, encoding, sheet)
        records = read_records(str(source), rows)
    elif hasattr(source, "itertuples"):
        records, separator = read_records("the DataFrame", frame_rows(source)), ""
    else:
        raise InputError(f"give a file's path or a DataFrame, not a {type(source).__name__}.")

    def fail(record: int, column: int, problem: str) -> InputError:
        return records.error(records.rows[record], records.layout.numbers[column], problem)

    grid = arrange(records)
    mark = decimal or decimal_mark(records.numbers, separator, fail)
    values = Values(records, grid, parse_numbers(records.numbers, mark, fail))
    clean(values, per_1000)
    check_ranges(values)
    records.numbers.clear()
    return records, grid, by_age_and_region(values)


def _to_rates(records: Records, grid: Grid, table: Array) -> None:
    """Divide counts by population, in place. An empty group gets all regions' vital rates."""
    people, everyone = table[..., :1].copy(), table[..., :3].sum(axis=1)
    for age in np.flatnonzero(everyone[:, 0] == 0):
        problem = "nobody is of this age, so it has no rates. Use wider age groups."
        raise records.error(records.rows[grid.position[age, 0]], records.layout.numbers[0], problem)
    table /= np.where(people > 0, people, 1)
    ages, regions = np.nonzero(people[..., 0] == 0)
    if ages.size:
        table[ages, regions, 1:3] = everyone[ages, 1:] / everyone[ages, :1]
        notify(
            f"{records.source}: {ages.size} age group(s) have no people, as in row "
            f"{records.rows[grid.position[ages[0], regions[0]]]}. They were given the fertility "
            "and mortality of all regions together, and no migration."
        )


def _birth_shares(records: Records, given: float | None) -> Array:
    if records.layout.form != "net":
        return np.array(1.0 if given is None else given)
    sexes = [sex or "female" for sex in records.sexes]
    if given is None:
        assumed = "" if records.sexes[0] else "the table is taken to be of women, and "
        notify(
            f"{records.source}: {assumed}births are split as {USUAL_SEX_RATIO} boys per 100 girls. "
            "Give --birth-share to change that."
        )
        return np.array([share_of_births(USUAL_SEX_RATIO, sex) for sex in sexes])
    both = len(set(sexes)) > 1
    return np.array([1 - given if both and sex == "male" else given for sex in sexes])


def _flows(records: Records, columns: Array) -> Array:
    """Migration indexed [age, to, from], from columns indexed [age, from, column]."""
    ages, regions, given = columns.shape
    form = records.layout.form
    flows = np.zeros((ages, regions, regions))
    if goals := destinations(records):
        flows[:, goals, :] = columns.swapaxes(1, 2)
    elif regions == 2 and given:
        flows[:, [1, 0], [0, 1]] = columns[..., 0]
    elif regions == 2:
        problem = f"the {form} form needs this column. Add it, or rename yours."
        raise records.error(records.header_row, FORMS[form][2], problem)
    elif regions > 1 or columns.any():
        cure = "Give exactly two regions and this column"
        if form in DESTINATIONS:
            cure += f", or one column {DESTINATIONS[form]}_<region> per region"
        names = ", ".join(repr(name) for name in records.regions[:4])
        problem = f"migrants need a destination, and the table has {regions} region(s): {names}."
        raise records.error(records.header_row, FORMS[form][2], f"{problem} {cure}.")
    return flows


def _check_transitions(records: Records, grid: Grid, rates: MultiregionalRates) -> None:
    """Name the row at which the linear formula fails. It cannot while h·M/2 is at most 1."""
    leaving = (rates.death + rates.migration.sum(axis=1))[:-1]
    if rates.transitions == "linear" and (leaving * rates.step > 2).any():
        try:
            rates.life_table()
        except NegativeProbabilityError as error:
            row = records.rows[grid.position[error.age, error.region]]
            dying = 2 * rates.death[error.age, error.region] > leaving[error.age, error.region]
            raise records.error(
                row, records.layout.numbers[2 if dying else 3], str(error)
            ) from None
