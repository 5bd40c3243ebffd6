"""Measure the speed targets. Peers run in the same process or minute. Exit 1 if one is missed."""

import sys
import tempfile
import warnings
from pathlib import Path

import matpopmod
import numpy as np
from measure import best, missed, process, row
from regions import AGES, country, write_by_sex
from scipy import sparse
from scipy.sparse.linalg import eigs

from replication import example, read_table
from replication.models.dominant import dominant
from replication.models.leslie import BlockLeslie
from replication.models.rates import Rates
from replication.models.sweep import Vary, grid_points, sweep, sweep_axis, varied

FIGURES: list[tuple[str, Vary]] = [
    (name, vary) for vary in ("fertility", "migration") for name in ("germany", "turkey")
]


def dense(rates: Rates, vary: Vary, grid: int) -> tuple[float, np.ndarray, np.ndarray]:
    """Seconds in stacked `eig` alone, with assembly left out, and its λ and share."""
    points, seconds, factors, shares = grid_points(sweep_axis(rates, vary, grid)), 0.0, [], []
    for part in np.array_split(points, len(points) // 2000 + 1):
        matrices = varied(rates, vary, part).leslie().dense()
        taken, (roots, vectors) = best(lambda m=matrices: np.linalg.eig(m), 1)
        each, top = np.arange(len(part)), roots.real.argmax(axis=1)
        stable = np.abs(vectors[each, :, top])
        seconds += taken
        factors.append(roots[each, top].real)
        shares.append(stable[:, : stable.shape[1] // 2].sum(axis=1) / stable.sum(axis=1))
    return seconds, np.concatenate(factors), np.concatenate(shares)


def matpopmod_seconds(rates: Rates, vary: Vary, grid: int) -> float:
    """Its time for the grid, scaled up from every fiftieth point."""
    points = grid_points(sweep_axis(rates, vary, grid))
    matrices = varied(rates, vary, points[grid + 1 :: 50]).leslie().dense()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seconds, _ = best(
            lambda: [(m.lmbd, m.w) for m in (matpopmod.MPM(A=a) for a in matrices)], 1
        )
    return seconds * len(points) / len(matrices)


def figures(_: Path) -> None:
    """Schmidbauer's Figures 8 to 11, from rates to results."""
    for number, (name, vary) in enumerate(FIGURES, 8):
        rates = example(name).rates
        ours, result = best(lambda r=rates, v=vary: sweep(r, v, 101), 5)
        theirs, factor, share = dense(rates, vary, 101)
        gap = max(
            np.abs(result.factor.ravel() - factor).max(), np.abs(result.share.ravel() - share).max()
        )
        peer = matpopmod_seconds(rates, vary, 101)
        text = f"{1000 * ours:.0f} ms: {theirs / ours:.0f}× `eig`, {peer / ours:.0f}× matpopmod"
        text += f", gap {gap:.0e}"
        row(
            f"Figure {number}, 101 × 101",
            text,
            "60× `eig`, gap 1e-10",
            theirs > 60 * ours and gap < 1e-10,
        )


def sweep_command(folder: Path) -> None:
    """The whole command on two regions and 20 ages, in both forms that it takes."""
    table = country(2).query("age < 100 and age % 5 == 0")
    steps = table[["region", "age", "population"]].assign(
        fertility=5 * table["fertility_rate"],
        survival_probability=np.exp(-5 * table["death_rate"]),
        migration_probability=5 * (table["migration_to_r0"] + table["migration_to_r1"]),
    )
    for form, frame in (("rates", table), ("probabilities", steps)):
        frame.to_csv(path := folder / f"{form}.csv", index=False)
        for vary in ("fertility", "migration"):
            flags = ["--vary", vary, "--grid", "301", "--format", "csv", "--birth-share", "1"]
            ours, peak = process("-m", "replication", "sweep", str(path), *flags)
            theirs = dense(read_table(path, birth_share=1).rates, vary, 61)[0] * (301 / 61) ** 2
            text = f"{ours:.2f} s: {theirs / ours:.0f}× `eig`, {peak:.0f} MB"
            row(
                f"`sweep --grid 301`, {form} form, {vary}",
                text,
                "25× `eig`, 500 MB",
                theirs > 25 * ours and peak < 500,
            )


def as_sparse(model: BlockLeslie) -> sparse.csr_array:
    """The full matrix, age by age."""
    blocks: list[list[sparse.csr_array | None]] = [[None] * AGES for _ in range(AGES)]
    blocks[0] = [sparse.csr_array(block) for block in model.births]
    for age, block in enumerate(model.survivorship):
        blocks[age + 1][age] = sparse.csr_array(block)
    for age, block in model.staying.items():
        blocks[age][age] = sparse.csr_array(block)
    return sparse.block_array(blocks, format="csr")


def whole_process(name: str, *arguments: object, limits: tuple[float, float] | None = None) -> None:
    """A row for one task of regions.py, against its limits in seconds and megabytes."""
    seconds, peak = process(str(Path(__file__).with_name("regions.py")), *map(str, arguments))
    target = f"{limits[0]} s, {limits[1]:,} MB" if limits else ""
    met = not limits or (seconds < limits[0] and peak < limits[1])
    row(name, f"{seconds:.1f} s, {peak:,.0f} MB", target, met)


def many_regions(folder: Path) -> None:
    """Reading, life table, 100-year projection and stable population, as a whole process."""
    for regions in (40, 100, 200, 400):
        limits = (5, 1500) if regions == 400 else None
        whole_process(f"{regions} regions × {AGES} ages", "analyse", regions, limits=limits)
    whole_process("Four models of migration on 400 regions", "compare", 400, limits=(15, 1500))
    whole_process("The report on 400 regions", "report", 400, limits=(20, 1500))
    write_by_sex(100, table := folder / "table.csv", flows := folder / "flows.csv")
    name = f"100 regions × 2 sexes × {AGES} ages, from 2 million rows of flows"
    whole_process(name, "flows", table, flows, limits=(15, 1000))
    model = read_table(country(100), birth_share=1).model
    matrix = as_sparse(model)
    ours, result = best(lambda: dominant(model))
    theirs, (root, _) = best(lambda: eigs(matrix, 1, which="LR", v0=np.ones(matrix.shape[0])), 1)
    text = f"{1000 * ours:.0f} ms: {theirs / ours:.0f}× sparse `eigs`"
    text += f", gap {abs(root[0] - result.factor):.0e}"
    row("The stable population alone, 100 regions", text)


def commands(folder: Path) -> None:
    """What a reader waits for."""
    for arguments, limit in (
        (["--help"], 0.3),
        (["check"], 5),
        (["book", "--out", str(folder / "book")], 60),
    ):
        seconds, _ = process("-m", "replication", *arguments)
        row(f"`replicate {arguments[0]}`", f"{seconds:.2g} s", f"{limit} s", seconds < limit)


PARTS = {"figures": figures, "sweeps": sweep_command, "regions": many_regions, "commands": commands}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"Name some of the parts {', '.join(PARTS)}, or none for all.")
    print("| Task | Result | Target |\n|:--|:--|:--|")
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](Path(scratch))
    sys.exit(bool(missed))
