"""Reads networks, control files and points, through the readers of the ddforce command."""

import ctypes
import dataclasses
import functools
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Indices, Reals, reals, to_c
from ._context import Context
from ._handle import Value
from ._library import Error, Status, locate

SONAME = "libddforce_read.so.1"

FilePath = str | os.PathLike[str]


class ReadWarning(UserWarning):
    """A file asks for something that is left out, or something had to be assumed."""


@dataclasses.dataclass(frozen=True, eq=False)
class Box:
    """The arguments of `Context.set_box`."""

    edges: Reals  # as rows
    origin: Reals
    periodic: NDArray[np.bool_]


@dataclasses.dataclass(frozen=True, eq=False)
class Network:
    """What `read` found. Burgers vectors have ddforce's sign, whatever the file's."""

    positions: Reals  # (m, 3)
    links: Indices  # (n, 2), as rows of positions
    burgers: Reals  # (n, 3)
    tags: Indices  # (m, 2): domain and index
    constraints: Indices  # (m,): 0 for a free node
    box: Box | None
    options: dict[str, str]  # those given to `read`, and those of its control file
    format: str

    def context(self, **options: Value) -> Context:
        """A new context with this network, its box and its options, and then these options."""
        merged: dict[str, Value] = {**self.options, **options}
        # A plugin's options are known only once the plugin has been found.
        context = Context(**{"plugin_path": None, **merged})
        if self.box is not None:
            context.set_box(self.box.edges, self.box.origin, self.box.periodic)
        context.set_network(self.positions, self.links, self.burgers)
        return context


@functools.cache
def _readers() -> ctypes.CDLL:
    """The library of tools/read_library/ddforce_read.h."""
    try:
        loaded = ctypes.CDLL(locate(SONAME))
    except OSError as error:
        raise ImportError(
            f"cannot load ddforce's readers ({error}): {SONAME} belongs beside the library"
        ) from error
    handle, size = ctypes.c_void_p, ctypes.c_int64
    loaded.ddf_reading_create.argtypes = [size, ctypes.POINTER(ctypes.c_char_p)]
    loaded.ddf_reading_destroy.argtypes = loaded.ddf_reading_status.argtypes = [handle]
    loaded.ddf_reading_part.argtypes = [handle, ctypes.c_char_p, ctypes.POINTER(size)]
    loaded.ddf_reading_create.restype = loaded.ddf_reading_part.restype = handle
    loaded.ddf_reading_destroy.restype = None
    return loaded


@dataclasses.dataclass
class _Reading:
    """The parts of a result, copied out by name."""

    handle: int

    def array(self, name: str, dtype: type[Any], *row: int) -> NDArray[Any]:
        size = ctypes.c_int64()
        address = _readers().ddf_reading_part(self.handle, name.encode(), size)
        raw = np.empty(size.value, np.uint8)
        if size.value > 0:
            ctypes.memmove(raw.ctypes.data, address, size.value)
        rows: NDArray[Any] = raw.view(dtype).reshape(-1, *row)
        return rows

    def text(self, name: str) -> str:
        return os.fsdecode(self.array(name, np.uint8).tobytes())

    def texts(self, name: str) -> list[str]:
        return self.text(name).split("\0")[:-1]

    def options(self) -> dict[str, str]:
        return {name: value for name, _, value in (o.partition("=") for o in self.texts("options"))}

    def box(self) -> Box | None:
        rows = self.array("box", np.float64, 3)
        return Box(rows[1:], rows[0], self.array("periodic", np.int64) != 0) if len(rows) else None


def _as_text(name: str, value: Value) -> FilePath:
    if isinstance(value, (str, os.PathLike)):
        return value
    column = np.reshape(np.asarray(value), (-1, 1))
    numbers = reals(name, column.astype(int) if column.dtype == bool else column, None, 1)
    return ",".join(repr(number) for number in numbers[:, 0].tolist())


@contextmanager
def _reading(request: Mapping[str, Value], options: Mapping[str, Value]) -> Iterator[_Reading]:
    pairs = {**request, **{f"set.{name}": value for name, value in options.items()}}
    words: list[Any] = [
        to_c(word)
        for name, value in pairs.items()
        if value is not None
        for word in (name, _as_text(name.removeprefix("set."), value))
    ]
    handle = _readers().ddf_reading_create(len(words) // 2, (ctypes.c_char_p * len(words))(*words))
    if not handle:
        raise MemoryError
    try:
        reading = _Reading(handle)
        if status := _readers().ddf_reading_status(handle):
            raise Error(reading.text("message"), Status(status))
        for warning in reading.texts("warnings"):
            warnings.warn(warning, ReadWarning, stacklevel=4)
        yield reading
    finally:
        _readers().ddf_reading_destroy(handle)


def _axes(periodic: str | ArrayLike) -> str:
    if isinstance(periodic, str):
        if periodic == "none" or (periodic and set(periodic) <= set("xyz")):
            return periodic
    elif (flags := np.asarray(periodic)).dtype.kind in "biu" and flags.shape in ((), (3,)):
        return "".join(axis for axis, on in zip("xyz", np.full(3, flags), strict=True) if on)
    raise ValueError(
        f'expected periodic as axes such as "xy", "none", or one or three booleans, '
        f"but got {periodic!r}"
    )


def read(
    path: FilePath,
    *,
    control: FilePath | None = None,
    links: FilePath | None = None,
    cell: ArrayLike | None = None,
    periodic: str | ArrayLike | None = None,
    as_written: bool = False,
    **options: Value,
) -> Network:
    """Reads a network in any format that the command reads, and a ParaDiS control file with it.

    The arguments are the command's flags of the same names. `cell` is a cube's side, three sides or
    three edge vectors as rows. `options` are the library's, and win over the control file.
    """
    request: dict[str, Value] = {"network": os.fspath(path), "control": control, "links": links}
    if cell is not None:
        edges = np.diag(np.broadcast_to(cell, 3)) if np.shape(cell) in ((), (3,)) else cell
        request["cell"] = reals("cell", edges, 3)
    if periodic is not None:
        request["periodic"] = _axes(periodic)
    if as_written:
        options["fold_segments"] = 0
    with _reading(request, options) as reading:
        return Network(
            positions=reading.array("positions", np.float64, 3),
            links=reading.array("links", np.int64, 2),
            burgers=reading.array("burgers", np.float64, 3),
            tags=reading.array("tags", np.int64, 2),
            constraints=reading.array("constraints", np.int64),
            box=reading.box(),
            options=reading.options(),
            format=reading.text("format"),
        )


def read_control(path: FilePath, **options: Value) -> dict[str, str]:
    """A ParaDiS control file as the options of a `Context`. Those given here win."""
    with _reading({"control": os.fspath(path)}, options) as reading:
        return reading.options()


def read_points(path: FilePath) -> Reals:
    """A table of x, y and z, as (k, 3)."""
    with _reading({"points": os.fspath(path)}, {}) as reading:
        return reading.array("points", np.float64, 3)
