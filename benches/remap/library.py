"""The C interface of libremap, through ctypes."""

import ctypes
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Call = Callable[[], None]

HEADER = Path(__file__).resolve().parents[2] / "include" / "remap.h"
CONSTANTS = {name: int(value) for name, value in re.findall(r"#define REMAP_(\w+) (\d+)", HEADER.read_text())}


def load(path: Path) -> ctypes.CDLL:
    return ctypes.CDLL(str(path.resolve()))


class RemapError(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


Argument = int | str | Array | NDArray[np.int32] | Sequence[Array] | None


def _to_c(argument: Argument) -> object:
    """A string names a constant, and a list becomes an array of pointers."""
    if argument is None:
        return None
    if isinstance(argument, str):
        return ctypes.c_int32(CONSTANTS[argument])
    if isinstance(argument, int):
        return ctypes.c_int64(argument)
    if isinstance(argument, np.ndarray):
        return ctypes.c_void_p(argument.ctypes.data)
    return (ctypes.c_void_p * len(argument))(*(array.ctypes.data for array in argument))


class Handle:
    """A remap_t, made by `remap_<creator>`."""

    def __init__(self, library: ctypes.CDLL, creator: str, *arguments: Argument) -> None:
        self._library = library
        self._pointer = ctypes.c_void_p()
        create = getattr(library, f"remap_{creator}")
        self._check(create(*map(_to_c, arguments), ctypes.byref(self._pointer)))

    def _check(self, status: int) -> None:
        if status != 0:
            self._library.remap_last_error.restype = ctypes.c_char_p
            raise RemapError(status, self._library.remap_last_error().decode())

    def bind(self, name: str, *arguments: Argument) -> Call:
        """`remap_<name>` with its arguments converted beforehand. The caller keeps the arrays alive."""
        function, converted = getattr(self._library, f"remap_{name}"), [*map(_to_c, arguments)]
        return lambda: self._check(function(self._pointer, *converted))

    def call(self, name: str, *arguments: Argument) -> None:
        self.bind(name, *arguments)()


class _Mallinfo(ctypes.Structure):
    _fields_ = [(f"field{number}", ctypes.c_size_t) for number in range(10)]


def heap_bytes() -> int:
    """What the C library's allocator has handed out. Needs glibc 2.33."""
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = _Mallinfo
    info = mallinfo()
    mapped, in_use = info.field4, info.field7
    return int(mapped + in_use)
