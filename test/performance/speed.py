"""Time RGADI at its defaults beside another build of it, in pairs, on one core.

Prints Markdown. Exits with 1 if a run fails, or if a recomputed residual is above 1e-10.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import accuracy
import baseline
import elements
import numpy as np
import systems
from output import figure, machine, positive, print_table, progress
from scipy.io import mmwrite

import driver

TOLERANCE = 1e-10
TINY_SIDE = 10


@dataclass(frozen=True)
class Row:
    family: str
    size: int
    generate: Callable[[int], systems.System] | None
    input_weight: float = 1

    @property
    def name(self) -> str:
        return f"{self.family}-{self.size}"


ROWS = [
    Row("rail", 5177, None),
    Row("rail", 20209, None),
    Row("ports", 140, partial(elements.heat, "plate-24-ports")),
    Row("fem2d", 250, partial(elements.heat, "plate"), 1e-6),
    Row("vortex", 220, partial(elements.heat, "swirl"), 1e-6),
    Row("fem3d", 30, partial(elements.heat, "block"), 1e-6),
    Row("membrane", 100, elements.membrane),
    *(
        Row(family, size, partial(systems.grid, family))
        for family, size in {
            "heat2d": 300,
            "convdiff2d": 300,
            "heat3d": 36,
            "convdiff3d": 30,
        }.items()
    ),
]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="run.py speed", description=__doc__)
    driver.add_driver_option(parser)
    add = parser.add_argument
    add("--baseline", default="1b7c7ea", help="an rgadi program, or a commit (the first release)")
    add("--models", type=Path, metavar="DIR", help="folders such as rail-5177/, with A.mtx etc.")
    add("--only", nargs="+", default=[""], metavar="TEXT", help="rows whose names contain a TEXT")
    add("--repeats", type=positive, default=3, help="pairs of runs for each row (3)")
    add("--tiny", action="store_true", help="small generated systems, to try the script out")
    return parser.parse_args()


def load(row: Row, options: argparse.Namespace) -> systems.System | None:
    """A folder with the row's name takes the place of the generated system."""
    if options.models is not None and (options.models / row.name).is_dir():
        return systems.read(options.models / row.name)
    if row.generate is None:
        progress(f"Skipped {row.name}: --models has no such folder.")
        return None
    return row.generate(TINY_SIDE if options.tiny else row.size)


def compare(
    system: systems.System, weight: float | None, folder: Path, options: argparse.Namespace
) -> tuple[list[object], bool]:
    """The cells of the Riccati equation with R = weight I, or of Lyapunov's; and their verdict."""
    operands = "AC" + ("E" if system.e is not None else "") + ("BR" if weight else "")
    settings = {f"Problem/{name}": str(folder / f"{name}.mtx") for name in operands}
    if weight:
        settings["Problem/Type"] = "Riccati"
        mmwrite(folder / "R.mtx", weight * np.eye(system.b.shape[1]))
    pairs = [
        (
            driver.solve(options.driver, settings | {"Output/Format": "NumPy"}, folder / "ours"),
            driver.solve(options.baseline, settings, folder / "baseline"),
        )
        for _ in range(options.repeats)
    ]
    ours, other = (driver.median_report(list(runs)) for runs in zip(*pairs, strict=True))
    residual = accuracy.residual(system, np.load(folder / "ours" / "Z.npy"), None, weight)
    cells: list[object] = [
        figure(ours["seconds"]["solve"]),
        figure(other["seconds"]["solve"]),
        figure(median(b["seconds"]["solve"] / a["seconds"]["solve"] for a, b in pairs)),
        f"{ours['peak_memory_mb']:.0f} / {other['peak_memory_mb']:.0f}",
        f"{ours['columns']} / {other['columns']}",
        f"{ours['residual']:.1e} / {residual:.1e}",
        " ".join(f"{ours['seconds'][phase]:.2f}" for phase in driver.PHASES),
    ]
    return cells, ours["status"] == "converged" and residual <= TOLERANCE


def main() -> int:
    options = parse_arguments()
    options.driver = driver.require_driver(options.driver)
    given = Path(options.baseline)
    options.baseline = driver.require_driver(
        given if given.is_file() else baseline.driver_of(options.baseline)
    )
    table: list[list[object]] = []
    failed = False
    for row in ROWS:
        if not any(text in row.name for text in options.only) or not (system := load(row, options)):
            continue
        with tempfile.TemporaryDirectory(prefix="rgadi-") as folder:
            systems.write(system, Path(folder))
            for equation, weight in (("Lyapunov", None), ("Riccati", row.input_weight)):
                try:
                    cells, passed = compare(system, weight, Path(folder), options)
                    table.append([row.name, equation, *cells])
                    progress(" | ".join(map(str, table[-1])))
                except driver.RunFailed as failure:
                    progress(f"{row.name}: {failure}")
                    passed = False
                failed |= not passed
    print(f"{machine()}, one used. Medians of {options.repeats} pairs.")
    header = ["Case", "Equation", "Seconds", "Baseline", "Speed-up", "MB / baseline"]
    header += ["Columns / baseline", "Residual, reported / recomputed"]
    print_table([*header, ", ".join(driver.PHASES.values())], table)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
