"""Join the three stages of reading: cells → a classified table → a population."""

from dataclasses import dataclass

from replication.analysis.mortality import Mortality
from replication.analysis.population import Population
from replication.errors import InputError, notify
from replication.io.cells.source import Source, read_cells
from replication.io.cells.store import Cells
from replication.io.options import Columns, Decimal, Options, Where
from replication.io.population import assemble
from replication.io.table.classify import classify
from replication.io.table.header import HeaderFinder
from replication.io.table.layout import DESTINATIONS, Purpose, listed
from replication.io.table.names import Rank, fold, mapped_headers
from replication.io.table.result import Table
from replication.io.table.rows import NoRowsError
from replication.models.census import Counted
from replication.models.intervals import Transitions
from replication.models.migrants import MigrantRule
from replication.models.multiregional import OpenAge


def read_table(
    source: Source,
    *,
    open_age: OpenAge = "pooled",
    transitions: Transitions = "auto",
    migrant_survival: MigrantRule = "mean",
    migrant_fertility: MigrantRule = "mean",
    return_migration: bool = True,
    birth_share: float | None = None,
    per_1000: bool = False,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    flows: "Source | None" = None,
    flows_sheet: str | None = None,
    flow_years: float | None = None,
    census_flows: Counted | None = None,
    where: Where | None = None,
    births_by_child_sex: bool = False,
    flows_where: Where | None = None,
) -> Population:
    """Read a table with one row per region and age. Its columns tell which model it is for.

    Parameters
    ----------
    source
        A text file such as CSV, a workbook (xlsx, xls or ods), or a DataFrame.
    open_age
        For rates and counts, the rule for the open age group: ``pooled`` or ``rogers``.
    transitions
        For rates and counts, the formula for probabilities: ``linear``, ``exponential``, or
        ``auto``, which is linear except where death or migration rates are too high for that.
    migrant_survival
        For probabilities, whose survival migrants have: ``mean``, ``destination`` or ``origin``.
    migrant_fertility
        The same for their fertility.
    return_migration
        For probabilities, whether migrants can move again.
    birth_share
        The share of the table's births that belongs to its sex. With both sexes, the girls'
        share. The default is 1, but 105 boys per 100 girls with both sexes and in the net form.
    per_1000
        Take fertility, death and migration rates as per 1,000 where the header gives no unit.
    decimal
        The decimal mark, where the file leaves it in doubt.
    encoding
        The file's encoding, if it is neither Unicode nor Windows-1252.
    sheet
        The workbook's sheet, if several hold a table.
    columns
        The header of each column that goes by a name of its own, as ``{"population": "ERP"}``.
        Give a list of two headers where the table and its flows differ. Of several columns with
        the header ``mx``, the second is ``mx#2``.
    flows
        For rates and counts, a table of migration between the regions. It has ``origin``,
        ``destination``, ``age``, optionally ``sex``, and ``migrants`` or ``migration_rate``.
    flows_sheet
        The sheet that holds the flows, if several of their workbook could.
    flow_years
        The number of years that the migrants of `flows` cover. By default 1.
    census_flows
        Say that `flows` compare residence now and `flow_years` ago, by age now, and whether the
        table's population is that of the ``start`` or the ``end`` of those years.
    where
        Read only the rows that have these values, as in ``{"year": 2020}``. A list keeps the rows
        with any of its values. Each condition applies to whichever table has its column.
    births_by_child_sex
        Say that the men's rows hold the births of boys, by the mother's age. They are added to
        the births in the women's rows.
    flows_where
        Conditions for the flows alone. Each replaces that of `where` on the same column.

    Raises
    ------
    InputError
        With the file, the row, the column, and what to do about it.
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    return assemble.population(*Reading(options).tables(source, "population"), options)


def read_mortality(
    source: Source,
    *,
    transitions: Transitions = "auto",
    per_1000: bool = False,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    where: Where | None = None,
) -> Mortality:
    """Read ages with death rates, or with deaths and population, for life tables alone.

    The age groups may differ in width, as in an abridged life table, and may begin at any age.
    If the highest ages are empty, the table is closed below them. ``region`` and ``sex`` are
    optional. The parameters are those of :func:`read_table`.
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    table, _ = Reading(options, own_moves=False).tables(source, "mortality")
    if table.layout.form not in DESTINATIONS:
        problem = f"the {table.layout.form} form has no death rates. Add this column."
        raise table.error(None, "death_rate", problem)
    return assemble.mortality(table, options)


@dataclass(frozen=True)
class Reading:
    """The first two stages, for a table and its flows.

    `own_moves` says whether the table's own columns of migration between regions are read. By
    default they are, unless there are flows.
    """

    options: Options
    own_moves: bool | None = None

    def cells(self, source: Source, purpose: Purpose) -> tuple[Cells, HeaderFinder]:
        """The cells, and what finds their header."""
        options = self.options
        own_moves = options.flows is None if self.own_moves is None else self.own_moves
        finder = HeaderFinder(purpose, mapped_headers(options.columns or {}), own_moves)
        which = (options.sheet, "the DataFrame", "--sheet")
        if purpose == "flows":
            which = (options.flows_sheet, "the DataFrame of flows", "--flows-sheet")
        return read_cells(source, finder.score, options.encoding, *which), finder

    def classified(self, cells: Cells, finder: HeaderFinder, own: Where | None = None) -> Table:
        """The rows that ``where`` chooses.

        The flows and a later table have their `own` conditions, which replace those on a column.
        """
        option = "" if own is None else "--change-where"
        if finder.purpose == "flows":
            own, option = self.options.flows_where, "--flows-where"
        own = own or {}
        replaced = {fold(str(header)) for header in own}
        shared = self.options.where or {}
        where = {header: shared[header] for header in shared if fold(str(header)) not in replaced}
        try:
            table = classify(cells, finder, self.options.decimal, {**where, **own})
        except NoRowsError as error:
            cure = f" Choose this file's own rows with {option}." if option else ""
            raise InputError(f"{error}{cure}") from None
        _check_conditions(own, table)
        return table

    def table(self, source: Source, purpose: Purpose, own: Where | None = None) -> Table:
        """One classified table."""
        return self.classified(*self.cells(source, purpose), own)

    def tables(self, source: Source, purpose: Purpose, *later: Table) -> tuple[Table, Table | None]:
        """The table and its flows, if any. An option may also name a column of a `later` table."""
        table, given = self.table(source, purpose), self.options.flows
        flows = None if given is None else self.table(given, "flows")
        self.check_mapped(table, flows, *later)
        return table, flows

    def check_mapped(self, table: Table, *others: Table | None) -> None:
        """Refuse a header of ``columns`` or ``where`` that none of the tables has."""
        tables = [each for each in (table, *others) if each]
        layouts = [each.layout for each in tables]
        for header, meaning in mapped_headers(self.options.columns or {}).items():
            if not any(c.rank == Rank.MAPPED for each in layouts for c in each.headed(header)):
                problem = f"there is no such column to read as {meaning}. Check --column."
                raise table.error(None, header, problem)
        _check_conditions(self.options.where or {}, *tables)
        _notify_unmatched(tables)


def _check_conditions(where: Where, *tables: Table) -> None:
    """Refuse a condition on a column that none of the tables has."""
    for header in map(str, where):
        if not any(table.layout.headed(header) for table in tables):
            known = [c.title for table in tables for c in table.layout.columns if c.header]
            problem = f"there is no such column for --where. The columns are {listed(known, 30)}."
            raise tables[0].error(None, header, problem)


def _notify_unmatched(tables: list[Table]) -> None:
    """Name each value of a condition that chose no row. It may be meant for any of the tables."""
    choices = [(table, choice) for table in tables for choice in table.choices]
    settled = {
        (fold(choice.column.header), value)
        for _, choice in choices
        for value in choice.matched
        if choice.matched[value]
    }
    for table, choice in choices:
        for value in choice.matched:
            if (fold(choice.column.header), value) not in settled:
                others = listed([repr(name[:40]) for name in choice.others], 30)
                notify(
                    f"{table.source}: --where asks for {value!r} in column {choice.column.title}, "
                    f"but that matches no row. The values left out are: {others or 'none'}."
                )
