"""Time RGADI alone on the gallery's systems, over sizes and ranks.

Prints Markdown. Residuals are the program's own, recomputed from its factor, and memory is the sum
over the ranks. The results are written to TMPDIR, which needs 2 GB. The study "huge" runs only if
it is named, and needs 20 GB of memory and 10 GB there. Exits with 1 if a run does not converge.
"""

import argparse
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from output import figure, machine, positive, print_table, progress

import driver

TINY_SIZES = {4096: 64, 2048: 32, 10**5: 1000, 10**6: 10**4}
TINY_SIZES |= {36: 8, 46: 9, 60: 10, 100: 12, 215: 14, 300: 30}
EQUATIONS = ("Lyapunov", "Riccati")


@dataclass(frozen=True)
class Run:
    family: str
    size: int
    equation: str = "Lyapunov"
    ranks: int = 1
    tolerance: float = 1e-10
    shifted_solver: str = "Auto"


def on_one_and_two(family: str, size: int, shifted_solver: str) -> list[Run]:
    return [Run(family, size, ranks=ranks, shifted_solver=shifted_solver) for ranks in (1, 2)]


# A study is a list of series, and each run of a series is compared with the one before it.
STUDIES = {
    "banded": [
        [Run("tridiag-skew", size) for size in (4096, 10**5, 10**6)],
        [Run("tridiag-care", 2048, "Riccati")],
    ],
    "heat3d": [[Run("heat3d", side, kind, 2, 1e-8) for side in (46, 100)] for kind in EQUATIONS],
    "huge": [[Run("heat3d", side, "Lyapunov", 2, 1e-8) for side in (100, 215)]],
    "convdiff3d": [[Run("convdiff3d", 100, kind, 2, 1e-8)] for kind in EQUATIONS],
    "ranks-belos": [on_one_and_two("heat3d", 60, "Belos")],
    "ranks-direct": [
        on_one_and_two("heat2d", 300, "Multifrontal"),
        on_one_and_two("heat3d", 36, "Multifrontal"),
    ],
}
USUAL_STUDIES = [name for name in STUDIES if name != "huge"]
HEADER = ["System", "n", "Equation", "Ranks", "Seconds", "Against the row above", "MB", "Residual"]
HEADER += ["Steps", "Columns", "Krylov steps", "Shifted solver", "Status"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="run.py scaling", description=__doc__)
    driver.add_driver_option(parser)
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=USUAL_STUDIES)
    parser.add_argument("--repeats", type=positive, default=1, help="runs of each row (1)")
    parser.add_argument("--tiny", action="store_true", help="small sizes, to try the script out")
    return parser.parse_args()


def solve(run: Run, size: int, program: Path) -> driver.Report:
    settings = {
        "Problem/Type": run.equation,
        "Problem/Gallery/Name": run.family,
        "Problem/Gallery/Size": size,
        "Solver/Convergence Tolerance": run.tolerance,
        "Solver/Shifted Solver/Type": run.shifted_solver,
    }
    with tempfile.TemporaryDirectory(prefix="rgadi-") as folder:
        report = driver.solve(program, settings, Path(folder), run.ranks)
    seconds = figure(report["seconds"]["solve"])
    progress(f"{run.family} {size}, {run.equation}, ranks {run.ranks}: {seconds} s")
    return report


def change(before: driver.Report, after: driver.Report) -> str:
    time = after["seconds"]["solve"] / before["seconds"]["solve"]
    if after["ranks"] != before["ranks"]:
        return f"speed × {figure(1 / time)}"
    size, memory = (figure(after[key] / before[key]) for key in ("unknowns", "peak_memory_mb"))
    return f"n × {size}, time × {figure(time)}, memory × {memory}"


def rows_of(series: list[Run], options: argparse.Namespace) -> list[list[object]]:
    sizes = [TINY_SIZES[run.size] if options.tiny else run.size for run in series]
    rounds = [
        [solve(run, size, options.driver) for run, size in zip(series, sizes, strict=True)]
        for _ in range(options.repeats)
    ]
    reports = [driver.median_report(list(repeats)) for repeats in zip(*rounds, strict=True)]
    return [
        [
            f"{run.family} {sizes[i]}",
            f"{report['unknowns']:,}",
            run.equation,
            run.ranks,
            figure(report["seconds"]["solve"]),
            change(reports[i - 1], report) if i else "",
            f"{report['peak_memory_mb']:,.0f}",
            "–" if report["residual"] is None else f"{report['residual']:.1e}",
            *(report[key] for key in ("iterations", "columns", "krylov_iterations")),
            report["shifted_solver"],
            report["status"],
        ]
        for i, (run, report) in enumerate(zip(series, reports, strict=True))
    ]


def main() -> int:
    options = parse_arguments()
    options.driver = driver.require_driver(options.driver)
    print(f"{machine()}, one thread a rank. Medians of {options.repeats}.\n")
    failed = False
    for name in options.only:
        rows: list[list[object]] = []
        for series in STUDIES[name]:
            try:
                rows += rows_of(series, options)
            except driver.RunFailed as failure:
                progress(f"{name}: {failure}")
                failed = True
        print(f"### {name}")
        print_table(HEADER, rows)
        failed |= any(row[-1] != "converged" for row in rows)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
