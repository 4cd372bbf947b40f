"""The meshes and data that are timed."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from library import Array
from numpy.typing import NDArray

TAU = 2 * np.pi
Indices = NDArray[np.int32]
Nodes = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two placements of (nx + 1) x (ny + 1) nodes, and each cell's nodes."""

    nx: int
    ny: int
    old: Nodes
    new: Nodes
    cell_nodes: Indices

    @property
    def cells(self) -> int:
        return len(self.cell_nodes)

    @property
    def nodes(self) -> int:
        return self.old[0].size

    def moving_cells(self) -> NDArray[np.bool_]:
        moves = (self.old[0] != self.new[0]) | (self.old[1] != self.new[1])
        return np.asarray(moves[self.cell_nodes].any(axis=1))


def _place(i: Array, j: Array, nx: int, ny: int, grading: float) -> Nodes:
    """From index space to a rectangle of unit width, whose inside is sheared by up to 20 degrees."""
    inside = (i % nx != 0) & (j % ny != 0)
    bend = 0.06 * min(nx, ny) * np.sin(TAU * i / nx) * np.sin(TAU * j / ny) * inside
    x, y = ((k + bend).ravel() / nx for k in (i, j))
    if grading > 1:
        x, y = ((grading**s - 1) / (grading - 1) for s in (x, y))
    return x, y


def _displacements(i: Array, j: Array, nx: int, ny: int, motion: str) -> tuple[Array, Array]:
    """Of the old nodes and of the new, in cells.

    smooth: up to a quarter of a cell, in a direction that turns across the grid.
    patch: the same, but only in the middle tenth of each axis.
    random: old and new nodes are each jittered by up to a tenth of a cell.
    long: three cells and more, but less near the sides.
    """
    if motion == "random":
        random = np.random.default_rng(1)
        return random.uniform(-0.1, 0.1, (2, *i.shape)), random.uniform(-0.1, 0.1, (2, *i.shape))
    turn = TAU / math.sqrt(nx * ny)
    new = 0.25 * np.array([np.sin(turn * (i + 2 * j) + 0.3), np.cos(turn * (2 * i - j) + 0.3)])
    if motion == "long":
        new += np.array([np.minimum(3.3, np.minimum(k, n - k) / 2) for k, n in ((i, nx), (j, ny))])
    if motion == "patch":
        new *= (np.abs(i / nx - 0.5) < 0.05) & (np.abs(j / ny - 0.5) < 0.05)
    return np.zeros_like(new), new


@cache
def _cell_nodes(nx: int, ny: int, hexagons: bool) -> Indices:
    up = nx + 1
    node = np.arange(up * (ny + 1)).reshape(ny + 1, up)
    if hexagons:
        firsts = np.concatenate([node[j, j % 2 : nx - 1 : 2] for j in range(ny)])
        offsets = [0, 1, 2, up + 2, up + 1, up]
    else:
        firsts = node[:ny, :nx].ravel()
        offsets = [0, 1, up + 1, up]
    return np.asarray(np.add.outer(firsts, offsets), dtype=np.int32)


def _shuffled(mesh: Mesh) -> Mesh:
    random = np.random.default_rng(2)
    order = random.permutation(mesh.nodes)
    old, new = ((x[order], y[order]) for x, y in (mesh.old, mesh.new))
    renumbered = np.argsort(order).astype(np.int32)[mesh.cell_nodes]
    return Mesh(mesh.nx, mesh.ny, old, new, renumbered[random.permutation(mesh.cells)])


@cache
def make(kind: str, nx: int, ny: int, motion: str = "smooth") -> Mesh:
    """Nodes on the sides slide along them. Besides a grid and its quadrilaterals, `kind` may be:

    graded: a grid whose cells grow a hundredfold along each axis.
    hexagons: half as many cells, between ragged sides.
    shuffled: quadrilaterals, with cells and nodes numbered at random.
    """
    j, i = np.indices((ny + 1, nx + 1), dtype=np.float64)
    free_i = i % nx != 0
    free_j = j % ny != 0
    if kind == "hexagons":
        j = j + 0.2 * (-1) ** (i + j) * free_j
    grading = 100 if kind == "graded" else 1
    moves = _displacements(i, j, nx, ny, motion)
    old, new = (_place(i + di * free_i, j + dj * free_j, nx, ny, grading) for di, dj in moves)
    mesh = Mesh(nx, ny, old, new, _cell_nodes(nx, ny, kind == "hexagons"))
    return _shuffled(mesh) if kind == "shuffled" else mesh


@cache
def rough(size: int, number: int) -> Array:
    """Independent random values from 0.1 to 1.1, so that the limiter acts everywhere."""
    return np.random.default_rng(number).uniform(0.1, 1.1, size)
