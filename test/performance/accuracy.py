"""Measures a result against its system, trusting neither solver."""

import numpy as np
from scipy.sparse.linalg import splu
from systems import Dense, System


def residual(system: System, z: Dense, d: Dense | None, input_weight: float | None) -> float:
    """||A^T X E + E^T X A - E^T X B B^T X E / r + C^T C||_2 / ||C^T C||_2 for X = Z D Z^T.

    Without an input weight r there is no quadratic term. Every term lies in the span of
    [A^T Z, E^T Z, C^T], so the triangle of one QR factorization carries the norm.
    """
    k = z.shape[1]
    products = [np.asarray(matrix.T @ z) for matrix in (system.a, system.mass())]
    triangle = np.asarray(np.linalg.qr(np.hstack([*products, system.c.T]), "r"))
    az, ez, c = np.split(triangle, [k, 2 * k], axis=1)
    ezd = ez if d is None else ez @ d
    left = az @ ezd.T + ezd @ az.T + c @ c.T
    if input_weight is not None:
        gain = ezd @ (z.T @ system.b)
        left -= gain @ gain.T / input_weight
    return float(np.linalg.norm(left, 2) / np.linalg.norm(system.c, 2) ** 2)


def static_gain_error(system: System, a: Dense, b: Dense, c: Dense) -> float:
    """The relative error of a reduced system's transfer function at s = 0."""
    gain = system.c @ splu(system.a, permc_spec="MMD_AT_PLUS_A").solve(system.b)
    return float(np.linalg.norm(gain - c @ np.linalg.solve(a, b), 2) / np.linalg.norm(gain, 2))
