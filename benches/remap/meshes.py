"""The grids and data that are timed."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from library import Array
from numpy.typing import NDArray

TAU = 2 * np.pi


@dataclass(frozen=True)
class Mesh:
    """Two placements of (n + 1) x (n + 1) nodes, and for a polygon mesh each cell's nodes."""

    n: int
    old: tuple[Array, Array]
    new: tuple[Array, Array]
    cell_nodes: NDArray[np.int32] | None = None

    @property
    def cells(self) -> int:
        return self.n**2 if self.cell_nodes is None else len(self.cell_nodes)


def _place(i: Array, j: Array, n: int, grading: float) -> tuple[Array, Array]:
    """From index space to a unit square whose inside is sheared by up to 20 degrees."""
    u, v = i / n, j / n
    bend = 0.06 * np.sin(TAU * u) * np.sin(TAU * v) * ((i % n != 0) & (j % n != 0))
    u, v = u + bend, v + bend
    if grading > 1:
        u, v = ((grading**s - 1) / (grading - 1) for s in (u, v))
    return u, v


@cache
def grid(n: int, motion: str = "smooth", cells: str = "structured", grading: float = 1) -> Mesh:
    """Every node but the corners moves, and those on the sides slide along them.

    smooth: up to a quarter of a cell, in a direction that turns across the grid.
    random: old and new nodes are each jittered by up to a tenth of a cell.
    long: three cells and more, but less near the sides.
    """
    j, i = np.indices((n + 1, n + 1), dtype=np.float64)
    free_i, free_j = i % n != 0, j % n != 0
    if cells == "hexagons":
        j = j + 0.2 * (-1) ** (i + j) * free_j
    if motion == "random":
        random = np.random.default_rng(1)
        old, new = (random.uniform(-0.1, 0.1, (2, *i.shape)) for _ in range(2))
    else:
        old = np.zeros((2, *i.shape))
        new = 0.25 * np.array([np.sin(TAU * (i + 2 * j) / n + 0.3), np.cos(TAU * (2 * i - j) / n + 0.3)])
        if motion == "long":
            new += np.array([np.minimum(3.3, np.minimum(k, n - k) / 2) for k in (i, j)])
    old_nodes, new_nodes = (_place(i + di * free_i, j + dj * free_j, n, grading) for di, dj in (old, new))
    return Mesh(n, old_nodes, new_nodes, _cell_nodes(n, cells))


def _cell_nodes(n: int, cells: str) -> NDArray[np.int32] | None:
    node, up = np.arange((n + 1) ** 2, dtype=np.int32).reshape(n + 1, n + 1), n + 1
    if cells == "quadrilaterals":
        return node[:n, :n].reshape(-1, 1) + np.array([0, 1, up + 1, up], dtype=np.int32)
    if cells == "hexagons":
        firsts = np.concatenate([node[j, j % 2 : n - 1 : 2] for j in range(n)])
        corners: NDArray[np.int32] = firsts[:, None] + np.array([0, 1, 2, up + 2, up + 1, up], dtype=np.int32)
        return corners
    return None


@cache
def rough(size: int, number: int) -> Array:
    """Independent random values from 0.1 to 1.1, so that the limiter acts everywhere."""
    return np.random.default_rng(number).uniform(0.1, 1.1, size)
