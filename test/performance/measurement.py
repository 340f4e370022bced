"""Paired runs of RGADI and pyMOR on one case."""

import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import accuracy
import numpy as np
import systems
from cases import Case
from output import figure, progress
from scipy.io import mmwrite

import driver


@dataclass(frozen=True)
class Plan:
    driver: Path
    repeats: int
    cap: float
    once_above: float


@dataclass(frozen=True)
class Outcome:
    seconds: float
    megabytes: float
    columns: int
    error: float
    """The residual, or for a reduction the error of the static gain."""


@dataclass(frozen=True)
class Measurement:
    case: Case
    report: driver.Report
    ours: Outcome
    peer: Outcome | None
    """None if pyMOR passed the cap."""
    peer_seconds: float
    peer_runs: int


def settings_of(case: Case, system: systems.System, folder: Path) -> dict[str, object]:
    operands = ["A", "C"] + (["E"] if system.e is not None else [])
    settings: dict[str, object] = {}
    if case.order is not None:
        operands += ["B"]
        settings = {"Problem/Type": "Balanced Truncation", "Reduction/Order": case.order}
    elif case.input_weight is not None:
        operands += ["B", "R"]
        settings = {"Problem/Type": "Riccati"}
        mmwrite(folder / "R.mtx", case.input_weight * np.eye(system.b.shape[1]))
    return settings | {f"Problem/{name}": folder / f"{name}.mtx" for name in operands}


def run_peer(case: Case, order: int | None, folder: Path, cap: float) -> float | None:
    """pyMOR's seconds, or None if it passed the cap. Its result is left in peer.npz."""
    command = [sys.executable, str(Path(__file__).with_name("peer.py"))]
    command += [str(folder), str(folder / "peer.npz"), f"--cap={cap}"]
    command += ["--wachspress"] if case.wachspress else []
    command += ["--umfpack"] if case.umfpack else [f"--ordering={case.ordering}"]
    command += [f"--order={order}"] if order else []
    command += [f"--input-weight={case.input_weight}"] if case.input_weight else []
    environment = os.environ | driver.ONE_THREAD
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode == -signal.SIGALRM:
        return None
    if done.returncode != 0:
        raise driver.RunFailed(f"pyMOR ended with status {done.returncode}: {done.stderr.strip()}")
    with np.load(folder / "peer.npz") as result:
        return float(result["seconds"])


def our_outcome(case: Case, system: systems.System, report: driver.Report, result: Path) -> Outcome:
    if case.order is not None:
        a, b, c = (systems.read_dense(result / f"{name}.mtx") for name in "ABC")
        columns, error = len(a), accuracy.static_gain_error(system, a, b, c)
    else:
        z = systems.read_dense(result / "Z.mtx")
        d = systems.read_dense(result / "D.mtx") if (result / "D.mtx").exists() else None
        columns, error = z.shape[1], accuracy.residual(system, z, d, case.input_weight)
    return Outcome(report["seconds"]["solve"], report["peak_memory_mb"], columns, error)


def peer_outcome(case: Case, system: systems.System, seconds: float, file: Path) -> Outcome:
    with np.load(file) as result:
        if case.order is not None:
            a, b, c = (result[name] for name in "abc")
            columns, error = len(a), accuracy.static_gain_error(system, a, b, c)
        else:
            z = result["z"]
            columns, error = z.shape[1], accuracy.residual(system, z, None, case.input_weight)
        return Outcome(seconds, float(result["megabytes"]), columns, error)


def measure(case: Case, system: systems.System, folder: Path, plan: Plan) -> Measurement:
    """Alternates the two solvers, so that a drift of the machine's speed meets both."""
    systems.write(system, folder)
    settings = settings_of(case, system, folder)
    reports: list[driver.Report] = []
    peer_times: list[float] = []
    capped = False
    for repeat in range(plan.repeats):
        reports.append(driver.solve(plan.driver, settings, folder / "result"))
        line = f"{case.name} #{repeat + 1}: RGADI {figure(reports[-1]['seconds']['solve'])} s"
        if not capped and max(peer_times, default=0) <= plan.once_above:
            seconds = run_peer(case, reports[-1].get("order"), folder, plan.cap)
            capped = seconds is None
            peer_times.append(plan.cap if seconds is None else seconds)
            line += f", pyMOR {'over ' if capped else ''}{figure(peer_times[-1])} s"
        progress(line)
    report, seconds = driver.median_report(reports), median(peer_times)
    ours = our_outcome(case, system, report, folder / "result")
    finished = len(peer_times) > 1 or not capped
    peer = peer_outcome(case, system, seconds, folder / "peer.npz") if finished else None
    return Measurement(case, report, ours, peer, seconds, len(peer_times))
