"""What is timed of this library, through its C interface. Each case checks its own answer."""

import ctypes
from collections.abc import Sequence
from functools import cache

import numpy as np
from library import Argument, Array, Handle, heap_bytes
from meshes import Mesh, rough
from timing import Case, require

Option = tuple[Argument, ...]


@cache
def _output(size: int, number: int) -> Array:
    return np.ones(size)


def _handle(library: ctypes.CDLL, mesh: Mesh, options: dict[str, Option]) -> Handle:
    if mesh.cell_nodes is None:
        handle = Handle(library, "create", mesh.n, mesh.n)
    else:
        counts = np.full(mesh.cells, mesh.cell_nodes.shape[1], dtype=np.int32)
        handle = Handle(library, "create_polygons", (mesh.n + 1) ** 2, mesh.cells, counts, mesh.cell_nodes, 0)
    for name, values in options.items():
        handle.call(f"set_{name}", *values)
    return handle


def _lay_out(handle: Handle, n: int, count: int, layout: str) -> list[Array]:
    """Arrays of their own in one of the layouts that hosts use."""
    if layout == "padded":
        arrays = [np.ones((n + 4, n + 4))[2:-2, 2:-2] for _ in range(count)]
    elif layout == "components innermost":
        arrays = [*np.moveaxis(np.ones((n, n, count)), 2, 0)]
    else:
        arrays = [np.ones((n, n)) for _ in range(count)]
    along_j, along_i = (stride // 8 for stride in arrays[0].strides)
    for which in ("ARRAY_CELL_FIELD", "ARRAY_TRACER"):
        handle.call("set_strides", which, along_i, along_j)
    return arrays


def _volumes(library: ctypes.CDLL, mesh: Mesh, options: dict[str, Option]) -> tuple[Array, Array]:
    handle, old, new = _handle(library, mesh, options), np.empty(mesh.cells), np.empty(mesh.cells)
    handle.call("set_grids", *mesh.old, *mesh.new)
    handle.call("get_volumes", old, new)
    handle.close()
    return old, new


def _check(
    volumes: tuple[Array, Array], before: Sequence[Array], after: Sequence[Array], bounded: bool
) -> None:
    """The first of each list is per volume, and the rest per mass."""
    weights = list(volumes)
    for number, (old, new) in enumerate(zip(before, after, strict=True)):
        new = new.ravel()
        totals = [float(np.sum(weight * values)) for weight, values in zip(weights, (old, new), strict=True)]
        require(abs(totals[1] / totals[0] - 1) < 1e-12, f"array {number} is not conserved: {totals}")
        require(
            not bounded or old.min() <= new.min() and new.max() <= old.max(),
            f"array {number} left its bounds",
        )
        require(bool(np.mean(old != new) > 0.99), f"array {number} did not change")
        if number == 0:
            weights = [volumes[0] * old, volumes[1] * new]


def remap(
    library: ctypes.CDLL,
    mesh: Mesh,
    tracers: int | None,
    layout: str = "packed",
    with_grids: bool = True,
    **options: Option,
) -> Case:
    """set_grids and one remap_tracers call, or with `tracers` None one remap_field call."""
    count, handle = 1 + (tracers or 0), _handle(library, mesh, options)
    data = [rough(mesh.cells, number) for number in range(count)]
    inputs, outputs = data, [_output(mesh.cells, number) for number in range(count)]
    if layout != "packed":
        inputs = _lay_out(handle, mesh.n, count, layout)
        outputs = inputs if layout == "in place" else _lay_out(handle, mesh.n, count, layout)

    def refill() -> None:
        for array, values in zip(inputs, data, strict=True):
            if array is not values:
                array[...] = values.reshape(array.shape)

    set_grids = handle.bind("set_grids", *mesh.old, *mesh.new)
    if tracers is None:
        carry = handle.bind("field", inputs[0], outputs[0])
    else:
        carry = handle.bind("tracers", inputs[0], outputs[0], tracers, inputs[1:], outputs[1:])

    def run() -> None:
        if with_grids:
            set_grids()
        carry()

    def check() -> None:
        # The hexagons' sides are ragged, so their nodes' sliding compresses the cells there.
        straight_walls = mesh.cell_nodes is None or mesh.cell_nodes.shape[1] == 4
        _check(_volumes(library, mesh, options), data, outputs, straight_walls)

    refill()
    before = heap_bytes()
    set_grids()
    carry()
    held = heap_bytes() - before
    refill()
    return Case(mesh.cells, run, check, refill, held_bytes=held, general_cells=handle.general_cells())


def hydro(library: ctypes.CDLL, mesh: Mesh, call: str, **options: Option) -> Case:
    """set_grids and one remap_staggered or remap_centered call."""
    handle = _handle(library, mesh, options)
    moving = (mesh.n + 1) ** 2 if call == "staggered" else mesh.cells
    data = [rough(size, number) for number, size in enumerate([mesh.cells, mesh.cells, moving, moving])]
    state = [values.copy() for values in data]
    set_grids, carry = handle.bind("set_grids", *mesh.old, *mesh.new), handle.bind(call, *state, 0, None)

    def run() -> None:
        set_grids()
        carry()

    def refill() -> None:
        for array, values in zip(state, data, strict=True):
            array[...] = values

    def total_energy(arrays: Sequence[Array]) -> Array:
        kinetic = (arrays[2] ** 2 + arrays[3] ** 2) / 2
        if call == "staggered":
            at = kinetic.reshape(mesh.n + 1, mesh.n + 1)
            kinetic = (at[1:, 1:] + at[1:, :-1] + at[:-1, 1:] + at[:-1, :-1]).ravel() / 4
        return arrays[1] + kinetic

    def check() -> None:
        before, after = ([arrays[0], total_energy(arrays)] for arrays in (data, state))
        _check(_volumes(library, mesh, {}), before, after, bounded=False)

    before = heap_bytes()
    run()
    held = heap_bytes() - before
    refill()
    return Case(mesh.cells, run, check, refill, held_bytes=held)
