"""Time RGADI at its default settings beside pyMOR at its best, on one core.

Prints Markdown. Exits with 1 if a solver fails or a residual of RGADI's is above 1e-10.
"""

import argparse
import math
import os
import sys
import tempfile
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import systems
from cases import CHEAP_INPUT_WEIGHT, RAIL, Case, cases
from measurement import Measurement, Plan, measure
from output import figure, machine, positive, print_table, progress

import driver

TOLERANCE = 1e-10
NOTES = f"""\
Times are of the solve alone; RGADI's includes its verification. Memory is the peak of the process.
Residuals are recomputed from the factors. `cheap` is the Riccati equation with \
R = {CHEAP_INPUT_WEIGHT:g} I. For a
`reduction`, the columns are the order, and the residual is the relative error of the static gain.
> marks a pyMOR stopped at the cap, and the bounds that follow."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="run.py compare", description=__doc__)
    driver.add_driver_option(parser)
    add = parser.add_argument
    add("--models", type=Path, metavar="DIR", help="holds rail-5177/ with A.mtx, E.mtx and so on")
    add("--only", nargs="+", default=[""], metavar="TEXT", help="rows whose names contain a TEXT")
    add("--list", action="store_true", help="print the names of the rows")
    add("--repeats", type=positive, default=3, help="paired runs of each row (3)")
    add("--cap", type=float, default=180, help="seconds after which pyMOR is stopped (180)")
    add("--once-above", type=float, default=math.inf, help="do not repeat a slower pyMOR run")
    add("--minimum-degree", action="store_true", help="SuperLU's MMD order on symmetric systems")
    add("--core", type=int, help="the core to run on (the last)")
    add("--tiny", action="store_true", help="small grids and rail-1357, to try the benchmark out")
    options = parser.parse_args()
    if not 0 < options.cap < 1e8 or not options.once_above >= 0:
        parser.error("--cap and --once-above take a positive number of seconds")
    if options.core not in (None, *os.sched_getaffinity(0)):
        parser.error(f"--core must be one of {sorted(os.sched_getaffinity(0))}")
    for text in options.only:
        if not any(text in case.name for case in cases(options.tiny)):
            parser.error(f'no row has "{text}" in its name; see --list')
    return options


def umfpack_version() -> str | None:
    try:
        return version("scikit-umfpack")
    except PackageNotFoundError:
        return None


def load(case: Case, models: Path | None) -> systems.System | None:
    if case.family != RAIL:
        return systems.grid(case.family, case.size)
    if models is not None and (models / case.system / "A.mtx").exists():
        return systems.read(models / case.system)
    print(
        f"Skipped {case.name}: give --models a folder that holds {case.system}/, the steel profile "
        "of Benner and Saak from the Oberwolfach collection.\n"
    )
    return None


def comparison(row: Measurement) -> list[str]:
    ours, peer, bound = row.ours, row.peer, "" if row.peer else "> "
    return [
        row.case.name,
        figure(ours.seconds),
        bound + figure(row.peer_seconds),
        bound + figure(row.peer_seconds / ours.seconds),
        f"{ours.megabytes:,.0f} / " + (f"{peer.megabytes:,.0f}" if peer else "–"),
        f"{ours.columns} / {peer.columns if peer else '–'}",
        f"{ours.error:.1e} / " + (f"{peer.error:.1e}" if peer else "–"),
    ]


def details(row: Measurement) -> list[object]:
    case, report = row.case, row.report
    method = "RADI" if case.input_weight else "Wachspress" if case.wachspress else "projection"
    return [
        case.name,
        *(f"{report['seconds'][phase]:.3f}" for phase in driver.PHASES),
        report["iterations"],
        report["factorizations"],
        report["shifted_solver"],
        f"{method}, {'UMFPACK' if case.umfpack else 'SuperLU with ' + case.ordering}",
        row.peer_runs,
    ]


def print_results(rows: dict[str, Measurement], repeats: int) -> None:
    umfpack = f"scikit-umfpack {umfpack_version()}" if umfpack_version() else "no UMFPACK"
    print(f"{machine()}, one used. pyMOR {version('pymor')}, {umfpack}. Medians of {repeats}.")
    times = ["Case", "RGADI, s", "pyMOR, s", "pyMOR ÷ RGADI"]
    pairs = [f"{what}, RGADI / pyMOR" for what in ("MB", "Columns", "Residual")]
    print_table(times + pairs, map(comparison, rows.values()))
    print(NOTES + "\n\nRGADI's seconds by phase, and what each solver used:")
    used = ["Steps", "Factorizations", "Shifted solver", "pyMOR's settings", "pyMOR's runs"]
    print_table(["Case", *driver.PHASES.values(), *used], map(details, rows.values()))


def fault_of(row: Measurement) -> str | None:
    if row.report["status"] != "converged":
        return f"RGADI ended as {row.report['status']}"
    if row.case.order is None and not row.ours.error <= TOLERANCE:
        return f"RGADI's residual is {row.ours.error:.3e}"
    return None


def main() -> int:
    options = parse_arguments()
    chosen = [c for c in cases(options.tiny) if any(text in c.name for text in options.only)]
    if options.list:
        print(*(case.name for case in chosen), sep="\n")
        return 0
    program = driver.require_driver(options.driver)
    plan = Plan(program, options.repeats, options.cap, options.once_above)
    os.sched_setaffinity(
        0, {max(os.sched_getaffinity(0)) if options.core is None else options.core}
    )
    rows: dict[str, Measurement] = {}
    faults: list[str] = []
    for case in chosen:
        if options.minimum_degree:
            case = case.with_minimum_degree()
        if case.umfpack and not umfpack_version():
            case = replace(case, umfpack=False)
        if (system := load(case, options.models)) is None:
            continue
        try:
            with tempfile.TemporaryDirectory(prefix="rgadi-") as folder:
                rows[case.name] = measure(case, system, Path(folder), plan)
            if fault := fault_of(rows[case.name]):
                faults.append(f"{case.name}: {fault}")
        except driver.RunFailed as failure:
            faults.append(f"{case.name}: {failure}")
        except KeyboardInterrupt:
            faults.append(f"{case.name}: interrupted")
            break
    if rows:
        print_results(rows, options.repeats)
    for fault in faults:
        progress(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
