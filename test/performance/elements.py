"""Linear finite elements on Delaunay meshes of the unit square or cube, numbered at random."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.spatial import Delaunay
from systems import Dense, System

JITTER = 0.3
FLAT_VOLUME_SHARE = 1e-9
PORT_RADIUS = 0.12


@dataclass(frozen=True)
class Material:
    dimension: int
    ports: int
    contrast: float = 1.0
    """The conductivity of a lattice of inclusions, over that of the rest."""
    speed: float = 0.0
    """Of a closed flow around the centre."""


MATERIALS = {
    "plate": Material(2, 4, contrast=100),
    "plate-24-ports": Material(2, 24, contrast=100),
    "sheet": Material(2, 1),
    "swirl": Material(2, 3, speed=150),
    "block": Material(3, 4, contrast=100),
    "block-two-ports": Material(3, 2, contrast=100),
}


def vertices(side: int, dimension: int, random: np.random.Generator) -> Dense:
    """A lattice whose points move within the faces that they lie on."""
    index = np.indices((side,) * dimension).reshape(dimension, -1).T
    movable = (index % (side - 1)) != 0
    moved = index + movable * random.uniform(-JITTER, JITTER, index.shape)
    return np.asarray(moved[random.permutation(len(moved))] / (side - 1))


def velocity(x: Dense) -> Dense:
    """Of the stream function 4 x (1 - x) y (1 - y), whose top speed is 1."""
    flow = np.zeros_like(x)
    flow[:, 0] = 4 * x[:, 0] * (1 - x[:, 0]) * (1 - 2 * x[:, 1])
    flow[:, 1] = -4 * x[:, 1] * (1 - x[:, 1]) * (1 - 2 * x[:, 0])
    return flow


def assembled(cells: NDArray[np.int32], local: Dense, order: int) -> "sp.csc_matrix[np.float64]":
    rows, columns = np.broadcast_arrays(cells[:, :, None], cells[:, None, :])
    return sp.csc_matrix((local.ravel(), (rows.ravel(), columns.ravel())), shape=(order, order))


def heat(name: str, side: int) -> System:
    """Heat flow with the face x = 0 held at zero. Each port averages over a small ball."""
    material, random = MATERIALS[name], np.random.default_rng(side)
    d = material.dimension
    points = vertices(side, d, random)
    cells = Delaunay(points).simplices
    edges = points[cells[:, 1:]] - points[cells[:, :1]]
    volume = np.abs(np.linalg.det(edges)) / math.factorial(d)
    solid = volume > FLAT_VOLUME_SHARE * volume.mean()
    cells, edges, volume = cells[solid], edges[solid], volume[solid, None, None]

    # The hat functions add up to 1, and so their gradients to 0.
    gradients = np.linalg.inv(edges)
    gradients = np.concatenate([-gradients.sum(axis=2, keepdims=True), gradients], axis=2)
    centres = points[cells].mean(axis=1)
    included = np.linalg.norm(2 * centres % 1 - 0.5, axis=1) < 0.35
    conductivity = np.where(included, material.contrast, 1.0)[:, None, None]
    diffusion = conductivity * volume * (gradients.transpose(0, 2, 1) @ gradients)
    drift = material.speed * (velocity(centres)[:, None, :] @ gradients)
    transport = np.broadcast_to(volume / (d + 1) * drift, diffusion.shape)
    overlap = volume * (np.ones((d + 1, d + 1)) + np.identity(d + 1)) / ((d + 1) * (d + 2))

    free = np.flatnonzero(points[:, 0] > 0)
    k, t, m = (
        assembled(cells, local, len(points))[free][:, free]
        for local in (diffusion, transport, overlap)
    )
    # The order of the sums leaves them symmetric only up to rounding.
    k, m = (sp.csc_matrix((matrix + matrix.T) / 2, dtype=np.float64) for matrix in (k, m))

    def ports() -> Dense:
        places = random.uniform(PORT_RADIUS, 1 - PORT_RADIUS, (material.ports, 1, d))
        near = np.linalg.norm(points[free] - places, axis=2) < max(PORT_RADIUS, 1.5 / side)
        weights = np.asarray(m @ near.T.astype(np.float64))
        return np.asarray(weights / weights.sum(axis=0))

    return System(sp.csc_matrix(-k - t), sp.csc_matrix(m), ports(), ports().T)


def membrane(side: int) -> System:
    """M u'' + (M / 20 + K / 200) u' + K u = b f, for the positions and then the velocities."""
    sheet = heat("sheet", side)
    mass, identity = sheet.mass(), sp.identity(len(sheet.b))
    damping = sheet.a / 200 - mass / 20
    a = sp.vstack([sp.hstack([0 * identity, identity]), sp.hstack([sheet.a, damping])])
    e = sp.block_diag([identity, mass])
    b, c = np.vstack([0 * sheet.b, sheet.b]), np.hstack([sheet.c, 0 * sheet.c])
    return System(sp.csc_matrix(a, dtype=np.float64), sp.csc_matrix(e, dtype=np.float64), b, c)
