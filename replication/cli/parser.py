"""The commands and their options."""

import argparse
from collections.abc import Callable
from pathlib import Path

from replication import __version__
from replication.papers.catalogue import PAPERS
from replication.papers.data import TEMPLATES

_RULES = ("mean", "destination", "origin")
_FILE = """a CSV, TSV, xlsx, xls or ods table with one row per region and age, in the rates, counts,
probabilities or net form; `replicate example` writes one to start from"""


def _pair(example: str) -> Callable[[str], tuple[str, str]]:
    def split(text: str) -> tuple[str, str]:
        name, _, value = text.partition("=")
        if not (name.strip() and value.strip()):
            raise argparse.ArgumentTypeError(f"write it like {example}, not {text!r}")
        return name.strip(), value

    return split


def _reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help=_FILE)
    add = command.add_argument_group("reading the file").add_argument
    add(
        "--per-1000", action="store_true", help="rates are per 1,000 where the header gives no unit"
    )
    add(
        "--birth-share",
        type=float,
        metavar="SHARE",
        help="the share of the table's births that belongs to its sex, such as 0.488; with both "
        "sexes, the girls' share (default: 1; with both sexes and in the net form, that of 105 "
        "boys per 100 girls)",
    )
    add(
        "--column",
        type=_pair("population=ERP"),
        action="append",
        default=[],
        metavar="MEANING=HEADER",
        help="what a header means, as in population=ERP; mx#2 is the second column headed mx; "
        "may be repeated",
    )
    add(
        "--where",
        type=_pair("year=2020"),
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="read only the rows with this value, as in year=2020, in whichever table has the "
        "column; may be repeated",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' (default: detected)")
    add("--encoding", metavar="NAME", help="such as cp1254 (default: detected)")
    add("--sheet", metavar="NAME", help="the workbook's sheet (default: the one with a table)")
    add = command.add_argument_group("rates and counts forms").add_argument
    add(
        "--births-by-child-sex",
        action="store_true",
        help="the men's rows hold the births of boys, which are added to those in the women's rows",
    )
    add(
        "--flows",
        type=Path,
        metavar="FILE",
        help="a table of migration between the regions: origin, destination, age, optionally sex, "
        "and migrants or migration_rate",
    )
    add(
        "--flow-years",
        type=float,
        metavar="N",
        help="the years that its migrants cover (default: 1)",
    )
    add(
        "--census-flows",
        choices=("start", "end"),
        help="the flows compare residence now and N years ago, by age now; the table's population "
        "is that of the start or of the end of those years",
    )
    add(
        "--flows-sheet", metavar="NAME", help="the sheet of the flows (default: the one with flows)"
    )
    add(
        "--flows-where",
        type=_pair("year=2018"),
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="like --where, for the flows alone; it replaces --where on that column",
    )
    add(
        "--open-age",
        choices=("pooled", "rogers"),
        default="pooled",
        help="pooled: the last two age groups survive together (default); rogers: the last is "
        "filled from below, as in the 1979 paper",
    )
    add(
        "--transitions",
        choices=("auto", "linear", "exponential"),
        default="auto",
        help="the formula for transition probabilities (default: auto, which is linear except "
        "where death or migration rates are too high for that)",
    )
    add = command.add_argument_group("probabilities form").add_argument
    for rate in ("survival", "fertility"):
        add(
            f"--migrant-{rate}",
            choices=_RULES,
            default="mean",
            help=f"whose {rate} migrants have (default: the mean of both regions')",
        )
    add(
        "--no-return-migration",
        action="store_false",
        dest="return_migration",
        help="migrants never move again",
    )


def parser() -> argparse.ArgumentParser:
    """The parser. A command's `run` names its module and function."""
    top = argparse.ArgumentParser(
        prog="replicate",
        description="Check the replication of four papers on urban and rural populations, build "
        "the book, and run the models on your own table.",
        epilog="Exit codes: 0 fine, 1 a check or a build failed, 2 bad input. Start with: "
        "replicate example ussr --out ussr.csv && replicate stable ussr.csv",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"replicate {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        run: str, summary: str, more: str = "", formats: bool = False
    ) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}. {more}"
        added = commands.add_parser(
            run.split(":")[1], help=summary, description=description, allow_abbrev=False
        )
        added.set_defaults(run=run)
        if formats:
            added.add_argument(
                "--format", choices=("text", "csv", "json"), default="text", help="(default: text)"
            )
        return added

    add = command(
        "papers:check",
        "compare the papers' claims with our results",
        "Exits 1 if a verdict or a value differs from the stored one. Claims that rest on "
        "re-estimated rates are judged from stored tables, which `derive` rebuilds.",
        formats=True,
    ).add_argument
    add("--paper", choices=tuple(PAPERS), help="(default: all four)")

    add = command("building:book", "run every notebook and build the book").add_argument
    add("--out", type=Path, metavar="DIR", help="(default: _build/html, or _build/pdf)")
    add("--pdf", action="store_true", help="make book.pdf in place of the web pages; needs XeLaTeX")

    add = command(
        "building:refresh", "run a checkout's notebooks and store their outputs"
    ).add_argument
    add("names", nargs="*", metavar="NAME", help="such as ledent (default: all, and the pages)")

    add = command("papers:example", "write one of the book's data sets to start from").add_argument
    add("name", choices=tuple(TEMPLATES), metavar="NAME", help=", ".join(TEMPLATES))
    add("--out", type=Path, metavar="FILE", help="a new CSV file (default: standard output)")

    _reading(
        command(
            "inspecting:inspect",
            "show how a table is read: its columns, the rows left out, and its totals",
            "If the table is refused, it shows what was understood up to there.",
        )
    )

    _reading(
        command(
            "tables:stable", "long-run growth, regional shares and age structures", formats=True
        )
    )

    project = command(
        "tables:project", "project the population", "Year 0 is the input.", formats=True
    )
    project.add_argument(
        "--years", type=int, required=True, metavar="N", help="a multiple of the age step"
    )
    project.add_argument(
        "--change",
        nargs=2,
        action="append",
        default=[],
        metavar=("YEAR", "FILE"),
        help="use the rates of another table from this year on; may be repeated",
    )
    project.add_argument(
        "--change-where",
        nargs=2,
        action="append",
        default=[],
        metavar=("YEAR", "COLUMN=VALUE"),
        help="like --where, for the table of that --change alone; it replaces --where on that "
        "column",
    )
    project.add_argument(
        "--components",
        action="store_true",
        help="print the births, deaths, immigrants and emigrants of each step",
    )
    _reading(project)

    compare = command(
        "comparing:compare",
        "project with gross flows, net rates, net numbers and no migration",
        "Needs the rates or the counts form. Migration abroad goes on under all four.",
        formats=True,
    )
    compare.add_argument(
        "--years", type=int, required=True, metavar="N", help="a multiple of the age step"
    )
    _reading(compare)

    lifetable = command(
        "tables:lifetable",
        "life expectancy at birth, by place of birth and of residence",
        "Needs the rates or the counts form, or only ages and death rates.",
        formats=True,
    )
    lifetable.add_argument("--full", action="store_true", help="print the whole life table, by age")
    _reading(lifetable)

    sweep = command(
        "sweeping:sweep",
        "long-run growth and share as two regions' rates vary",
        "x belongs to the first region and y to the second. The share is the first's.",
        formats=True,
    )
    sweep.add_argument(
        "--vary",
        choices=("fertility", "migration"),
        required=True,
        help="fertility: factors from 0.5 to 2; migration: probabilities from 0 to 1, or factors "
        "on rates from 0 to 2",
    )
    sweep.add_argument(
        "--grid", type=int, default=11, metavar="N", help="points a side (default: 11)"
    )
    _reading(sweep)

    report = command("reporting:report", "write one self-contained page of tables and figures")
    report.add_argument(
        "--out", type=Path, required=True, metavar="PAGE.html", help="the page to write"
    )
    report.add_argument(
        "--years", type=int, metavar="N", help="length of the projection (default: about 50)"
    )
    _reading(report)

    download = command(
        "raw:download",
        "fetch the raw files that the derived tables come from",
        "Verifies each checksum. After a failure, run it again to fetch what is missing.",
    )
    download.add_argument(
        "--mirror", metavar="URL", help="a server that has the files under their local names"
    )
    derive = command(
        "raw:derive",
        "rebuild every derived table from the raw files",
        "Exits 1 if one differs from the stored table.",
    )
    derive.add_argument(
        "--out",
        type=Path,
        default=Path("_build/derived"),
        metavar="DIR",
        help="(default: _build/derived)",
    )
    for each in (download, derive):
        each.add_argument(
            "--raw", type=Path, metavar="DIR", help="the folder of the raw files (default: raw)"
        )

    add = command(
        "continents:continents",
        "derive the continents' rural and urban rates from the UN's workbook",
        "Also draws Menashe-Oren and Bocquier's Figures 4, A9 and 8.",
    ).add_argument
    add(
        "--urpas",
        type=Path,
        required=True,
        metavar="FILE",
        help="URPAS_2014_ALL.xlsx, from the UN Population Division",
    )
    add(
        "--census",
        type=Path,
        metavar="FILE",
        help="the authors' census counts, to re-estimate migration rates",
    )
    add(
        "--wup",
        type=Path,
        metavar="FILE",
        help="WUP2018-F02-Proportion_Urban.xls, which --census needs",
    )
    add(
        "--out",
        type=Path,
        default=Path("_build/continents"),
        metavar="DIR",
        help="(default: _build/continents)",
    )

    add = command(
        "hindcasting:hindcast",
        "score projections of the percent urban against the UN's estimates",
        "Writes the tables that the chapter 'What happened next' stores.",
    ).add_argument
    for flag, file in (
        ("--wup", "WUP2018-F02-Proportion_Urban.xls, from the UN Population Division"),
        ("--wup-urban", "WUP2018-F03-Urban_Population.xls"),
        ("--wpp", "a CSV table of the former USSR's people by year, sex and age"),
    ):
        add(flag, type=Path, required=True, metavar="FILE", help=file)
    add(
        "--out",
        type=Path,
        default=Path("_build/hindcast"),
        metavar="DIR",
        help="(default: _build/hindcast)",
    )
    return top
