"""Runs the XML files of this folder, with the changes that a row of the paper needs."""

import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from published import Row

DENSE_METHODS = ("GADI", "Newton GADI")
UNDAMPED_METHODS = ("R1-ADI", "R2-ADI", "Newton ADI")

# The paper states no tolerances. These are the levels at which its residuals lie.
LYAPUNOV_TOLERANCE = 1e-15
RICCATI_TOLERANCE = 1e-14
FEEDBACK_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Result:
    status: str
    residual: float
    """Recomputed from the factor; `history` comes from the recurrence."""
    history: list[float]
    inner: list[int]
    feedback_changes: list[float]
    seconds: float

    @property
    def steps(self) -> int:
        return len(self.history)


def settings_of(row: Row) -> dict[str, object]:
    newton = row.method.startswith("Newton")
    settings: dict[str, object] = {
        "Problem/Gallery/Size": row.n,
        "Solver/Method": row.method,
        "Solver/Convergence Tolerance": RICCATI_TOLERANCE if newton else LYAPUNOV_TOLERANCE,
    }
    if row.method in UNDAMPED_METHODS:
        settings["Solver/Omega"] = 0
    if row.method in DENSE_METHODS:
        settings["Solver/Inexact Newton"] = "Auto"
    if row.variant == "Geometric Mean":
        settings["Solver/Shifts/Strategy"] = row.variant
    if row.variant == "Feedback Change":
        settings["Solver/Stopping Criterion"] = row.variant
        settings["Solver/Convergence Tolerance"] = FEEDBACK_TOLERANCE
    return settings


class Runner:
    """Runs each distinct problem once, on one thread: the tables share many rows."""

    def __init__(self, driver: Path) -> None:
        self._driver = driver
        self._results: dict[tuple[str, ...], Result] = {}

    def run(self, example: str, settings: dict[str, object]) -> Result:
        arguments = [str(Path(__file__).with_name(f"example-{example}.xml"))]
        for key, value in settings.items():
            arguments += ["--set", f"{key}={value}"]
        if tuple(arguments) not in self._results:
            result = self._results[tuple(arguments)] = self._start(arguments)
            changes = ", ".join(map(str, settings.values()))
            print(f"Example {example}, {changes}: {result.steps} steps", file=sys.stderr)
        return self._results[tuple(arguments)]

    def _start(self, arguments: list[str]) -> Result:
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        with tempfile.TemporaryDirectory(prefix="rgadi-") as folder:
            command = [str(self._driver), *arguments, "--set", f"Output/Directory={folder}"]
            done = subprocess.run(command, env=one_thread, capture_output=True, text=True)
            if done.returncode not in (0, 1):
                sys.exit(f"{' '.join(command)}\nended with {done.returncode}: {done.stderr}")
            report = json.loads(Path(folder, "report.json").read_text())
        return Result(
            report["status"],
            report["residual"],
            report["history"],
            report["inner_iterations"],
            [float(text) for text in re.findall(r"feedback change (\d[\d.e+-]*)", done.stdout)],
            report["seconds"]["solve"],
        )
