"""``continents``."""

import sys
from argparse import Namespace

import pandas as pd

from replication.chapter.display import STAMPS
from replication.errors import InputError
from replication.figures import style
from replication.io import output
from replication.papers.menashe_oren import charts
from replication.papers.menashe_oren.estimation import derivation
from replication.papers.menashe_oren.inputs import continent_inputs, dashed, input_table, table_a3
from replication.papers.menashe_oren.results import SETTING, StableStates, stable_states


def continents(options: Namespace) -> None:
    """Write the derived tables and three figures, and print Figure 8's numbers."""
    if (options.census is None) != (options.wup is None):
        raise InputError(
            "estimating migration needs both --census and --wup. Give both, or neither."
        )
    people = derivation.read_people(options.urpas)
    if options.census is None:
        tables, sources = derivation.from_people(people), [options.urpas]
    else:
        tables = derivation.everything(people, options.census, options.wup)
        sources = [options.urpas, options.census, options.wup]
    states = stable_states(continent_inputs(tables=tables))
    shares = _shares(states)

    files = derivation.as_files(tables)
    for name, figure in {
        "figure_4.png": charts.structures(states.structure, "male"),
        "figure_a9.png": charts.structures(states.structure, "female"),
        "figure_8.png": charts.share_urban(states.percent_urban()),
    }.items():
        style.stamp(figure, STAMPS["calibrated"])
        files[name] = style.render(figure)
    for name in files:
        output.refuse_overwriting(options.out / name, *sources)
    for name, content in files.items():
        output.write_whole(options.out / name, content)

    print("Percent urban when each run stops by the authors' rule, and the years that takes.")
    rates = "the book's stored rates" if options.census is None else "rates estimated"
    print(f"with_migration: {rates} from the census counts, by the authors' method.")
    print("scenario: Table A3's net rates in every continent, which is not a replication.\n")
    names = [dashed(" ".join(setting)) for setting in shares.index]
    output.write_text(sys.stdout, *output.formatted("", shares.set_axis(names), ".0f"))
    print(f"Wrote {', '.join(files)} in {options.out}", file=sys.stderr)


def _shares(states: StableStates) -> pd.DataFrame:
    percent, years = states.percent_urban(), states.years["without"].groupby(SETTING)
    columns = {
        "observed": percent["observed"],
        "no_migration": percent["without"],
        "first_stop": years.min(),
        "last_stop": years.max(),
        "scenario": stable_states(_everywhere(states.inputs)).percent_urban()["with"],
        "with_migration": percent["with"],
    }
    return pd.DataFrame(columns)


def _everywhere(inputs: pd.DataFrame) -> pd.DataFrame:
    """A scenario: every countryside loses people at Table A3's rates, and its cities gain them."""
    people = inputs["population"].unstack("sector")
    printed = input_table(table_a3())["Net migration rate"]
    rural = printed[people.index.get_level_values("age")].to_numpy()
    net = people.assign(rural=rural, urban=-rural * people["rural"] / people["urban"])
    return inputs.assign(net_migration_rate=pd.Series(net.stack()).swaplevel())
