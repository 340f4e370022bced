#!/usr/bin/env python3
"""Rerun Tables 1 to 7 of Zhang and Xun's paper, print them beside the paper's, and draw its curves.

Exits with 1 if a run stops short of rounding level, if R-GADI's steps differ from the paper's by
more than one, or if Newton R-GADI takes more outer steps than the paper's.
"""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

import figures
import published
import tables
from published import Row
from runs import DENSE_METHODS, Result, Runner, settings_of

ROOT = Path(__file__).resolve().parents[2]
LARGEST_RESIDUAL = 1e-12
OMEGAS = (0, 0.015, 0.1, 0.5, 1, 1.5)
HEAT = {"Problem/Gallery/Name": "heat2d", "Problem/Gallery/Size": 20}
OMEGA_CASES: dict[str, tuple[str, dict[str, object]]] = {
    "Example 2.5.1": ("2.5.1", {}),
    "Example 2.5.2": ("2.5.2", {}),
    "Example 3.4.1, all inner steps": ("3.4.1", {}),
    "Example 3.4.2, all inner steps": ("3.4.2", {}),
    "`heat2d` 20, geometric mean": ("2.5.1", HEAT | {"Solver/Shifts/Strategy": "Geometric Mean"}),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--driver", type=Path, default=ROOT / "build/bin/rgadi", help="(build/bin/rgadi)")
    add("--largest-dense", type=int, default=1024, metavar="N", help="for dense methods (1024)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--output", type=Path, default=Path("result-paper"), help="for the plots (result-paper)")
    where("--update-docs", action="store_true", help="rewrite docs/paper.md's tables and plots")
    options = parser.parse_args()
    if not options.driver.is_file() or not os.access(options.driver, os.X_OK):
        parser.error(f"{options.driver} is not a program. Build RGADI, or give --driver.")
    return options


def fault_of(row: Row, ours: Result) -> str | None:
    if ours.status not in ("converged", "stagnated") or not ours.residual <= LARGEST_RESIDUAL:
        return f"{ours.status} at a residual of {ours.residual}"
    if row.steps is not None and (
        (row.method == "R-GADI" and abs(ours.steps - row.steps) > 1)
        or (row.method == "Newton R-GADI" and ours.steps > row.steps)
    ):
        return f"{ours.steps} steps, and the paper has {row.steps}"
    return None


def study_omega(runner: Runner) -> dict[str, dict[float, Result]]:
    common = {"Solver/Convergence Tolerance": 1e-12}
    return {
        name: {w: runner.run(example, changes | common | {"Solver/Omega": w}) for w in OMEGAS}
        for name, (example, changes) in OMEGA_CASES.items()
    }


def processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return model[1] if model else platform.machine()


def main() -> int:
    options = parse_arguments()
    folder = ROOT / "docs/figures" if options.update_docs else options.output
    folder.mkdir(parents=True, exist_ok=True)
    runner = Runner(options.driver.resolve())
    results: dict[Row, Result | None] = {}
    for row in published.rows():
        too_large = row.method in DENSE_METHODS and row.n > options.largest_dense
        results[row] = None if too_large else runner.run(row.example, settings_of(row))
    omega = study_omega(runner)

    blocks = {"Machine": f"RGADI's times are single runs on one core ({processor()})."}
    blocks |= {f"Table {i}": tables.paper_table(i, results) for i in published.EXAMPLE_OF_TABLE}
    blocks["Omega"] = tables.omega_table(omega)
    for name, block in blocks.items():
        print(f"## {name}\n\n{block}\n")
    if options.update_docs:
        page = ROOT / "docs/paper.md"
        page.write_text(tables.filled(page.read_text("utf-8"), blocks), "utf-8")

    plots = {name: figures.example_figure(name, results) for name in figures.TABLES_OF_EXAMPLE}
    plots["feedback"] = figures.feedback_figure(results)
    plots["omega"] = figures.omega_figure(omega["Example 2.5.2"])
    for name, plot in plots.items():
        (folder / f"paper-{name}.svg").write_text(plot, "utf-8")
    print(f"The plots are in {folder}.")

    faults = [
        f"Table {row.table}, {row.label}, n = {row.n}: {fault}"
        for row, ours in results.items()
        if ours and (fault := fault_of(row, ours))
    ]
    print("\n".join(faults) or "The steps of R-GADI and Newton R-GADI agree with the paper's.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
