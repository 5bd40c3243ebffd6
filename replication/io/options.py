"""The options of reading. `reader.read_table` says what each means."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from replication.errors import InputError
from replication.io.cells.source import Source
from replication.models.census import Counted
from replication.models.intervals import Transitions
from replication.models.migrants import MigrantRule
from replication.models.multiregional import OpenAge

Decimal = Literal[".", ","]
Columns = Mapping[str, str | Sequence[str]]
Where = Mapping[str, object]


@dataclass(frozen=True, eq=False)
class Options:
    """Options that have been checked."""

    open_age: OpenAge = "pooled"
    transitions: Transitions = "auto"
    migrant_survival: MigrantRule = "mean"
    migrant_fertility: MigrantRule = "mean"
    return_migration: bool = True
    birth_share: float | None = None
    per_1000: bool = False
    decimal: Decimal | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Columns | None = None
    flows: "Source | None" = None
    flows_sheet: str | None = None
    flow_years: float | None = None
    census_flows: Counted | None = None
    where: Where | None = None
    births_by_child_sex: bool = False
    flows_where: Where | None = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("open_age", get_args(OpenAge)),
            ("transitions", get_args(Transitions)),
            ("migrant_survival", get_args(MigrantRule)),
            ("migrant_fertility", get_args(MigrantRule)),
            ("decimal", (*get_args(Decimal), None)),
            ("census_flows", (*get_args(Counted), None)),
        ):
            if (value := getattr(self, name)) not in allowed:
                raise InputError(f"{name} must be one of {allowed}, not {value!r}.")
        share, years = self.birth_share, self.flow_years
        if share is not None and not 0 < share <= 1:
            raise InputError(f"the birth share must be above 0 and at most 1, not {share}.")
        if years is not None and not (isinstance(years, Real) and 0 < years < math.inf):
            raise InputError(f"--flow-years must be a number above 0, not {years!r}.")
        if self.columns is not None and not isinstance(self.columns, Mapping):
            raise InputError("columns maps meanings to headers, as in {'population': 'ERP'}.")
        for name in ("where", "flows_where"):
            if not isinstance(getattr(self, name), Mapping | None):
                raise InputError(f"{name} maps headers to values, as in {{'year': 2020}}.")
        for name in ("flow_years", "census_flows", "flows_sheet", "flows_where"):
            if self.flows is None and getattr(self, name) is not None:
                raise InputError(
                    f"--{name.replace('_', '-')} is for a table of flows. Give one with --flows, "
                    "or leave the option out. A column's own period goes in its header, as in "
                    "'out_migrants (5 years)'."
                )
