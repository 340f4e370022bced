"""Runs the rgadi program on one thread a rank, and reads its report."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

Report = dict[str, Any]

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
PHASES = {
    "analysis": "Analysis",
    "factorization": "Factorization",
    "shifted_solves": "Solves",
    "dense": "Dense work",
    "verification": "Verification",
}


class RunFailed(Exception):
    """A solver ended without a result."""


def add_driver_option(parser: argparse.ArgumentParser) -> None:
    default = Path(__file__).resolve().parents[2] / "build" / "bin" / "rgadi"
    parser.add_argument(
        "--driver", type=Path, default=default, help="the rgadi program (build/bin/rgadi)"
    )


def require_driver(driver: Path) -> Path:
    if not driver.is_file() or not os.access(driver, os.X_OK):
        sys.exit(f"{driver} is not a program. Run cmake/quickstart.sh run, or give --driver.")
    return driver.resolve()


def launcher(ranks: int) -> list[str]:
    if ranks == 1:
        # Linux hands a process's peak memory down to a program that it starts. A shell in
        # between keeps this script's out of the report.
        return ["sh", "-c", '"$@"; exit $?', "sh"]
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *as_root, "--oversubscribe", "-n", str(ranks)]


def solve(driver: Path, settings: Mapping[str, object], result: Path, ranks: int = 1) -> Report:
    """The report of a run that wrote a result, whether or not it converged."""
    command = [*launcher(ranks), str(driver)]
    for key, value in {**settings, "Output/Directory": result, "Output/Verbosity": "None"}.items():
        command += ["--set", f"{key}={value}"]
    report_file = result / "report.json"
    report_file.unlink(missing_ok=True)
    done = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True)
    if not report_file.exists():
        raise RunFailed(f"rgadi ended with status {done.returncode}: {done.stderr.strip()}")
    report: Report = json.loads(report_file.read_text())
    return report


def median_report(reports: list[Report]) -> Report:
    """The run of median time, the slower of the middle two, so that its phases add up."""
    return sorted(reports, key=lambda report: report["seconds"]["solve"])[len(reports) // 2]
