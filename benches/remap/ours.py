"""What is timed of this library, through its C interface. Each case checks its own answer."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import meshes
import numpy as np
from library import Array, Call, Handle, heap_bytes
from meshes import Mesh, rough
from timing import Case, require

METHODS = {
    "overlap": "METHOD_OVERLAP",
    "swept": "METHOD_SWEPT",
    "logical": "METHOD_SWEPT_LOGICAL",
    "ctu": "METHOD_MULTIPOINT_CTU",
}
OPTIONS = {
    "r-z": ("set_geometry", "GEOMETRY_RADIUS_Y"),
    "piecewise": ("set_limiter", "LIMITER_PIECEWISE"),
    "steepening": ("set_limiter", "LIMITER_STEEPENING"),
}


@dataclass(frozen=True)
class Setup:
    """What a case does. Its name lists the words and numbers here."""

    method: str = "overlap"
    work: str = "cycle"
    """set_grids and then: cycle (remap_tracers), field, staggered or centered. Or further-field alone."""
    kind: str = "grid"
    size: tuple[int, int] = (960, 960)
    simd: str = "best"
    motion: str = "smooth"
    layout: str = "packed"
    """packed or interleaved, with separate outputs; or in-place. Hydro calls always work in place."""
    tracers: int = 8
    threads: int = 1
    option: str = ""

    @property
    def name(self) -> str:
        words = [self.method, self.work, self.kind, "{}x{}".format(*self.size), self.simd]
        unusual = {
            self.motion: self.motion != Setup.motion,
            self.layout: self.layout != Setup.layout,
            f"tracers-{self.tracers}": self.tracers != Setup.tracers,
            f"threads-{self.threads}": self.threads != Setup.threads,
            self.option: self.option != Setup.option,
        }
        return "/".join(words + [word for word, differs in unusual.items() if differs])

    @property
    def mesh(self) -> Mesh:
        return meshes.make(self.kind, *self.size, self.motion)

    @property
    def structured(self) -> bool:
        return self.kind in ("grid", "graded")

    @property
    def hydro(self) -> bool:
        return self.work in ("staggered", "centered")


def _handle(library: ctypes.CDLL, setup: Setup) -> Handle:
    mesh = setup.mesh
    if setup.structured:
        handle = Handle(library, "create", mesh.nx, mesh.ny)
    else:
        counts = np.full(mesh.cells, mesh.cell_nodes.shape[1], dtype=np.int32)
        handle = Handle(library, "create_polygons", mesh.nodes, mesh.cells, counts, mesh.cell_nodes, 0)
    handle.call("set_method", METHODS[setup.method])
    handle.call("set_simd", f"SIMD_{setup.simd.upper()}")
    handle.call("set_threads", setup.threads)
    if setup.option:
        handle.call(*OPTIONS[setup.option])
    return handle


def _data(setup: Setup) -> list[Array]:
    """Density and what goes with it. Nothing may write to these."""
    mesh = setup.mesh
    sizes = {
        "cycle": [mesh.cells] * (1 + setup.tracers),
        "field": [mesh.cells],
        "further-field": [mesh.cells],
        "staggered": [mesh.cells, mesh.cells, mesh.nodes, mesh.nodes],
        "centered": [mesh.cells] * 4,
    }
    return [rough(size, number) for number, size in enumerate(sizes[setup.work])]


@cache
def _output(size: int, number: int) -> Array:
    """Cases take turns with these."""
    return np.ones(size)


def _lay_out(setup: Setup, data: list[Array]) -> tuple[list[Array], list[Array]]:
    """The inputs and the outputs."""
    if setup.layout == "interleaved":
        return [*np.column_stack(data).T], [*np.column_stack(data).T]
    outputs = [_output(values.size, number) for number, values in enumerate(data)]
    in_place = setup.hydro or setup.layout == "in-place"
    return outputs if in_place else data, outputs


def _bind(handle: Handle, setup: Setup, inputs: list[Array], outputs: list[Array]) -> Call:
    if setup.layout == "interleaved":
        for which in ("ARRAY_CELL_FIELD", "ARRAY_TRACER"):
            handle.call("set_strides", which, len(inputs), len(inputs) * setup.mesh.nx)
    if setup.hydro:
        return handle.bind(setup.work, *outputs, 0, None)
    if setup.work == "cycle":
        return handle.bind("tracers", inputs[0], outputs[0], setup.tracers, inputs[1:], outputs[1:])
    return handle.bind("field", inputs[0], outputs[0])


def _conserved(setup: Setup, arrays: Sequence[Array]) -> Sequence[Array]:
    """Density, and the cells' conserved quantities per mass. For a hydro state that is the total energy."""
    if not setup.hydro:
        return arrays
    density, energy, u, v = arrays
    kinetic = (u**2 + v**2) / 2
    if setup.work == "staggered":
        kinetic = kinetic[setup.mesh.cell_nodes].mean(axis=1)
    return [density, energy + kinetic]


def _check(handle: Handle, setup: Setup, before: Sequence[Array], after: Sequence[Array]) -> None:
    mesh = setup.mesh
    moving = mesh.moving_cells()
    # Volumes are written with the cell fields' stride.
    stride = after[0].strides[0] // after[0].itemsize
    weights = [np.empty(mesh.cells * stride)[::stride] for _ in range(2)]
    handle.call("get_volumes", *weights)
    for number, (old, new) in enumerate(
        zip(_conserved(setup, before), _conserved(setup, after), strict=True)
    ):
        amounts = [weights[0] * old, weights[1] * new]
        drift = amounts[1].sum() / amounts[0].sum() - 1
        require(abs(drift) < 1e-12, f"the total of array {number} changed by {drift}")
        require(bool(np.mean((old != new)[moving]) > 0.99), f"array {number} did not change")
        require(np.array_equal(old[~moving], new[~moving]), f"array {number} changed where nothing moved")
        # Total energy has no bounds. The hexagons' sides are ragged, so sliding compresses the cells there.
        bounded = setup.kind != "hexagons" if number == 0 else not setup.hydro
        if bounded:
            require(bool(old.min() <= new.min() <= new.max() <= old.max()), f"array {number} left its bounds")
        if number == 0:
            weights = amounts


def case(library: ctypes.CDLL, setup: Setup) -> Case:
    mesh = setup.mesh
    data = _data(setup)
    inputs, outputs = _lay_out(setup, data)

    heap_before = heap_bytes()
    handle = _handle(library, setup)
    set_grids = handle.bind("set_grids", *mesh.old, *mesh.new)
    carry = _bind(handle, setup, inputs, outputs)

    def refill() -> None:
        if inputs is outputs:
            for array, values in zip(inputs, data, strict=True):
                array[...] = values

    def cycle() -> None:
        set_grids()
        carry()

    def check() -> None:
        _check(handle, setup, data, outputs)

    refill()
    cycle()
    held_bytes = heap_bytes() - heap_before
    return Case(mesh.cells, carry if setup.work == "further-field" else cycle, check, refill, held_bytes)
