"""The two peers that PyPI has. Neither ships type stubs, so they are imported by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
import plan
from library import Array
from meshes import TAU, rough
from ours import Setup
from timing import Case, require


def clawpack(n: int) -> Case:
    """One step of the classic unsplit solver for one scalar on a periodic Cartesian grid, with the MC limiter."""
    pyclaw, riemann = import_module("clawpack.pyclaw"), import_module("clawpack.riemann")
    solver = pyclaw.ClawSolver2D(riemann.vc_advection_2D)
    solver.dimensional_split, solver.transverse_waves = False, 2
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.all_bcs = pyclaw.BC.periodic
    solver.aux_bc_lower = solver.aux_bc_upper = [pyclaw.BC.periodic] * 2

    domain = pyclaw.Domain([0.0, 0.0], [1.0, 1.0], [n, n])
    state = pyclaw.State(domain, 1, 2)
    x, y = state.grid.p_centers
    state.aux[0], state.aux[1] = np.sin(TAU * y), np.cos(TAU * x)
    start = rough(n * n, 0).reshape(n, n)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = 0.25 / n

    def refill() -> None:
        state.q[0] = start

    def check() -> None:
        require(abs(state.q.sum() / start.sum() - 1) < 1e-12, "the scalar is not conserved")
        require(bool(np.mean(state.q[0] != start) > 0.99), "the scalar did not move")

    def run() -> None:
        solver.step_hyperbolic(solution)

    return Case(n * n, run, check, refill)


def medcoupling(setup: Setup) -> Case:
    """First-order prepare and one transfer: P0P0, with the Triangulation intersector."""
    mc = import_module("medcoupling")
    mesh = setup.mesh
    cell_nodes = mesh.cell_nodes
    kind = mc.NORM_QUAD4 if cell_nodes.shape[1] == 4 else mc.NORM_POLYGON

    def build(x: Array, y: Array) -> Any:
        built = mc.MEDCouplingUMesh("mesh", 2)
        built.setCoords(mc.DataArrayDouble(np.column_stack([x, y])))
        built.allocateCells()
        for nodes in cell_nodes.tolist():
            built.insertNextCell(kind, nodes)
        return built

    old, new = build(*mesh.old), build(*mesh.new)
    field = mc.MEDCouplingFieldDouble(mc.ON_CELLS)
    field.setMesh(old)
    field.setArray(mc.DataArrayDouble(rough(mesh.cells, 0).copy()))
    field.setNature(mc.IntensiveConservation)
    results = [field]

    def run() -> None:
        remapper = mc.MEDCouplingRemapper()
        remapper.setIntersectionType(mc.Triangulation)
        remapper.prepare(old, new, "P0P0")
        results[0] = remapper.transferField(field, 0.0)

    def check() -> None:
        # It drops what a ragged side leaves behind.
        tolerance = 1e-9 if kind == mc.NORM_QUAD4 else 1e-2
        drift = results[0].integral(0, True) / field.integral(0, True) - 1
        require(results[0] is not field and abs(drift) < tolerance, f"the total changed by {drift}")

    return Case(mesh.cells, run, check)


@dataclass(frozen=True)
class Peer:
    name: str
    case: Callable[[], Case]
    rivals: list[Setup]
    """Our cases that it is compared with."""


_HEXAGONS = replace(plan.OVERLAP_POLYGONS, kind="hexagons")
PEERS = [
    Peer("clawpack", partial(clawpack, plan.OVERLAP.size[0]), [plan.OVERLAP, plan.CTU_FIELD]),
    Peer("medcoupling/quadrilaterals", partial(medcoupling, plan.OVERLAP_POLYGONS), [plan.OVERLAP_POLYGONS]),
    Peer("medcoupling/hexagons", partial(medcoupling, _HEXAGONS), [_HEXAGONS]),
    Peer("medcoupling/long", partial(medcoupling, plan.LONG_MOVES), [plan.LONG_MOVES]),
]
