"""One timed solve by pyMOR. compare.py starts this in a process of its own."""

import argparse
import signal
import time
from pathlib import Path
from typing import Any

import numpy as np
import systems
from pymor.core.defaults import set_defaults
from pymor.core.logger import set_log_levels
from pymor.models.iosys import LTIModel
from pymor.reductors.bt import BTReductor
from pymor.solvers.matrix_equations.adi import ADILyapunovSolver
from pymor.solvers.matrix_equations.default import MatrixEquationSolvers
from pymor.solvers.matrix_equations.equations import LyapunovEquation, RiccatiEquation
from pymor.solvers.matrix_equations.radi import RADIRiccatiSolver

TOLERANCE = 1e-10


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", type=Path, help="a folder of A.mtx, B.mtx, C.mtx and E.mtx")
    parser.add_argument("result", type=Path, help="the .npz file to write")
    parser.add_argument("--cap", type=float, default=0, help="die by SIGALRM after these seconds")
    parser.add_argument("--input-weight", type=float, help="solve a Riccati equation with R = r I")
    parser.add_argument("--order", type=int, help="reduce to this order")
    parser.add_argument("--wachspress", action="store_true", help="not projection shifts")
    parser.add_argument("--umfpack", action="store_true", help="not SuperLU")
    parser.add_argument("--ordering", default="COLAMD", help="SuperLU's column ordering")
    return parser.parse_args()


def solve(model: Any, options: argparse.Namespace) -> dict[str, Any]:
    if options.order:
        reduced = BTReductor(model).reduce(options.order, projection="sr")
        return {"a": reduced.A.matrix, "b": reduced.B.matrix, "c": reduced.C.matrix}
    b, c = model.B.as_range_array(), model.C.as_source_array()
    if options.input_weight is None:
        equation = LyapunovEquation(model.A, model.E, c, trans=True)
        return {"z": equation.solve_lr(model.matrix_equation_solvers.lyapunov_lr).to_numpy()}
    r = options.input_weight * np.eye(len(b))
    equation = RiccatiEquation(model.A, model.E, b, c, r, trans=True)
    return {"z": equation.solve_lr(RADIRiccatiSolver(radi_tol=TOLERANCE)).to_numpy()}


def peak_megabytes() -> float:
    """From VmHWM, which unlike getrusage leaves out the parent's memory."""
    fields = Path("/proc/self/status").read_text().split()
    return int(fields[fields.index("VmHWM:") + 1]) * 1024 / 1e6


def main() -> None:
    options = parse_arguments()
    set_log_levels({"pymor": "ERROR"})
    direct = "pymor.bindings.scipy.ScipySpSolveSolver"
    set_defaults(
        {f"{direct}.use_umfpack": options.umfpack, f"{direct}.permc_spec": options.ordering}
    )
    shifts = "wachspress_shifts" if options.wachspress else "projection_shifts"
    solvers = MatrixEquationSolvers(lyapunov_lr=ADILyapunovSolver(TOLERANCE, adi_shifts=shifts))
    system = systems.read(options.system)
    model = LTIModel.from_matrices(
        system.a, system.b, system.c, E=system.e, matrix_equation_solvers=solvers
    )
    # The signal's default action ends the process even inside a factorization.
    signal.setitimer(signal.ITIMER_REAL, options.cap)
    start = time.perf_counter()
    result = solve(model, options)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    np.savez(options.result, seconds=seconds, megabytes=peak_megabytes(), **result)


if __name__ == "__main__":
    main()
