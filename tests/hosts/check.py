"""Runs the example hydrocodes on coarse meshes, and reads their VTK files back with meshio.

Usage: check.py FOLDER STAGGERED POLYGONS BLAST TRIPLE_POINT
"""

import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import meshio  # type: ignore[import-untyped]
import numpy as np

FRAMES = 6
MPIRUN = ["sh", "examples/centered/mpirun.sh"]

# Problem, geometry, mesh motion and cells.
STAGGERED_RUNS = [
    "sod planar euler 100",
    "sod rz relax 100",
    "saltzmann planar relax 50",
    "saltzmann rz smooth 50",
    "noh planar smooth 32",
    "noh rz relax 48",
    "sedov planar euler 40",
    "sedov rz follow 32",
    "gresho planar smooth 32",
]


class Failure(Exception):
    """A check was not met."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


def run(*command: object, status: int = 0) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, check=False)
    require(done.returncode == status, f"exit status {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def frames(stem: Path) -> list[Path]:
    return [Path(f"{stem}_{frame:03}.vtk") for frame in range(FRAMES)]


def totals(path: Path, rz: bool) -> tuple[float, float]:
    """Mass and internal energy, from nothing but the file's own cells and fields."""
    mesh = meshio.read(path)
    require("velocity" in mesh.point_data or "velocity" in mesh.cell_data, f"{path} has no velocity")
    mass = energy = 0.0
    for cells, density, heat in zip(
        mesh.cells, mesh.cell_data["density"], mesh.cell_data["energy"], strict=True
    ):
        x, y = mesh.points[cells.data, 0], mesh.points[cells.data, 1]
        x_next, y_next = np.roll(x, -1, axis=1), np.roll(y, -1, axis=1)
        depth = np.pi * (x * x + x * x_next + x_next * x_next) / 3 if rz else (x + x_next) / 2
        masses = density.ravel() * (depth * (y_next - y)).sum(axis=1)
        require(masses.min() > 0 and heat.min() >= 0, f"{path} has a cell with negative mass or energy")
        mass += masses.sum()
        energy += masses @ heat.ravel()
    return mass, energy


def read_back(stem: Path, rz: bool = False) -> None:
    masses, energies = zip(*(totals(path, rz) for path in frames(stem)), strict=True)
    require(np.allclose(masses, masses[0], rtol=1e-11, atol=0), f"the frames have masses {masses}")
    require(len(set(energies)) == FRAMES, f"the frames do not all differ: {energies}")


def staggered(program: str, stem: Path, arguments: list[str]) -> None:
    run(program, *arguments, stem)
    read_back(stem, rz="rz" in arguments)


def tangles(program: str, _: Path) -> None:
    printed = run(program, "gresho", "planar", "lagrange", 32, status=1)
    require("tangled at time" in printed, printed)


def flows_out(program: str, _: Path) -> None:
    run(program, "outflow", "planar", "euler", 16)


def polygons(program: str, stem: Path) -> None:
    run(program, 24, stem)
    read_back(stem, rz=True)


def polygon_vortex(program: str, stem: Path) -> None:
    run(program, 16, stem, "gresho")
    read_back(stem)


def blast(program: str, stem: Path) -> None:
    run(program, 32, stem)
    read_back(stem)


def same_bits(program: str, stem: Path, method: str, rank_counts: tuple[int, ...]) -> None:
    """The files hold 17 digits of every number, so equal files mean equal bits."""
    for ranks in rank_counts:
        run(*MPIRUN, "-n", ranks, program, 30, f"{stem}_{ranks}", method)
        for one, many in zip(frames(Path(f"{stem}_1")), frames(Path(f"{stem}_{ranks}")), strict=True):
            require(one.read_bytes() == many.read_bytes(), f"{many} differs from {one}")
    read_back(Path(f"{stem}_{rank_counts[-1]}"))


def main(folder: str, fortran: str, cpp: str, demo: str, mpi: str) -> int:
    checks: dict[str, Callable[[Path], None]] = {
        **{line: partial(staggered, fortran, arguments=line.split()) for line in STAGGERED_RUNS},
        "gresho tangles without ALE": partial(tangles, fortran),
        "a blast leaves by an open side": partial(flows_out, fortran),
        "polygons": partial(polygons, cpp),
        "gresho on polygons": partial(polygon_vortex, cpp),
        "blast": partial(blast, demo),
        "same bits on 1 2 4 6 ranks": partial(same_bits, mpi, method="overlap", rank_counts=(1, 2, 4, 6)),
        "swept on 1 4 ranks": partial(same_bits, mpi, method="swept", rank_counts=(1, 4)),
        "swept-logical on 1 4 ranks": partial(same_bits, mpi, method="swept-logical", rank_counts=(1, 4)),
    }
    shutil.rmtree(folder, ignore_errors=True)
    Path(folder).mkdir(parents=True)
    failed = 0
    for name, check in checks.items():
        try:
            check(Path(folder, name.replace(" ", "_")))
            print(f"ok      {name}", flush=True)
        except Failure as failure:
            failed += 1
            print(f"FAILED  {name}: {failure}", flush=True)
    print(f"hosts: {len(checks) - failed} passed, {failed} failed")
    return min(failed, 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
