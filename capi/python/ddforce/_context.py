"""The context of ddforce.h as a class. The header documents each call in full."""

import ctypes
import enum
import operator
import os
import weakref
from collections.abc import Callable
from typing import Any, NoReturn, Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _declarations as c
from ._arrays import Indices, Reals, indices, reals, to_c
from ._callbacks import Callbacks, on_cancel, on_log, on_progress
from ._library import Cancelled, Error, MovedTooFar, Status, library

Value = ArrayLike | os.PathLike[str] | None

_ERRORS: dict[int, type[Error]] = {Status.MOVED_TOO_FAR: MovedTooFar, Status.CANCELLED: Cancelled}


class Communicator(Protocol):
    """Such as mpi4py's."""

    def py2f(self) -> int: ...


class Part(enum.IntFlag):
    """The parts of a frozen network's forces."""

    FAR = c.DDF_PART_FAR
    NEAR = c.DDF_PART_NEAR
    CORE = c.DDF_PART_CORE
    APPLIED = c.DDF_PART_APPLIED
    ALL = c.DDF_PART_ALL


class Context:
    """A material, a box, a network and their options. It serves one thread at a time.

    Keyword arguments are options. Options and results are also items: `context["tol"] = 1e-6`,
    `context["time.total"]`. Logs go to the logger "ddforce".
    """

    def __init__(self, **options: Value) -> None:
        self._handle = ctypes.c_void_p()
        status = library().ddf_create(self._handle)
        if status != c.DDF_OK:
            raise Error("cannot create a context", status)
        self._callbacks = Callbacks()
        self._destroy = weakref.finalize(self, _destroy, self._handle, self._callbacks)
        self._sizes: tuple[int, int] | None = (0, 0)
        self._listen("set_log_callback", on_log)
        self._listen("set_cancel_callback", on_cancel)
        for name, value in options.items():
            self[name] = value

    def close(self) -> None:
        """Frees the context now. With a communicator, every rank calls it."""
        self._destroy()

    def cancel(self) -> None:
        """From another thread or a callback: makes the call in progress raise Cancelled."""
        self._callbacks.wants_to_stop = True

    def __enter__(self) -> "Context":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a ddforce.Context cannot be copied or pickled")

    def _call(self, name: str, *arguments: object) -> None:
        if not self._destroy.alive:
            raise ValueError("the context is closed")
        function = getattr(library(), "ddf_" + name)
        status = self._callbacks.watch(lambda: function(self._handle, *map(to_c, arguments)))
        if status != c.DDF_OK:
            message = os.fsdecode(library().ddf_message(self._handle))
            raise _ERRORS.get(status, Error)(message, status)

    def _listen(self, name: str, callback: object) -> None:
        self._call(name, callback, id(self._callbacks))

    def _replace_network(self, sizes: tuple[int, int], name: str, *arguments: object) -> None:
        """Outputs are made to these sizes, so they must not be in doubt after a Ctrl-C."""
        before, self._sizes = self._sizes, None
        try:
            self._call(name, *arguments)
        except (Error, ValueError):
            self._sizes = before
            raise
        self._sizes = sizes

    def _size(self, index: int) -> int:
        if self._sizes is None:
            raise Error("setting the network was interrupted: set it again", Status.NOT_READY)
        return self._sizes[index]

    @property
    def _nodes(self) -> int:
        return self._size(0)

    @property
    def _segments(self) -> int:
        return self._size(1)

    def _text(self, name: str, *arguments: object) -> str:
        text = ctypes.c_char_p()
        self._call(name, *arguments, text)
        return os.fsdecode(text.value or b"")

    def _end_forces(self, count: int, name: str, *arguments: object) -> tuple[Reals, Reals]:
        f1, f2 = np.empty((count, 3)), np.empty((count, 3))
        self._call(name, *arguments, f1, f2)
        return f1, f2

    # ---- Options, results and plugins ----

    def __setitem__(self, name: str, value: Value) -> None:
        """Sets an option; None puts it back to its default."""
        if value is None:
            self._call("unset", name)
        elif isinstance(value, (str, os.PathLike)):
            self._call("set_string", name, value)
        elif isinstance(value, (int, np.integer)):
            self._call("set_int", name, int(value))
        else:
            numbers = reals(name, np.reshape(value, (-1, 1)), None, 1)
            if np.ndim(value) == 0:
                self._call("set_real", name, numbers.item())
            else:
                self._call("set_reals", name, len(numbers), numbers)

    def __delitem__(self, name: str) -> None:
        self[name] = None

    def __getitem__(self, name: str) -> Any:
        """An option or a result, as an int, a float, an array or a string."""
        text = self._text("get_string", name)
        kind = next(r[1] for r in self.listing("results") + self.listing("options") if r[0] == name)
        if kind == "reals":
            count = ctypes.c_int64()
            self._call("get_reals", name, 0, None, count)
            values = np.empty(count.value)
            self._call("get_reals", name, len(values), values, count)
            return values
        if kind in ("int", "real"):
            number = ctypes.c_int64() if kind == "int" else ctypes.c_double()
            self._call("get_int" if kind == "int" else "get_real", name, number)
            return number.value
        return text

    def listing(self, topic: str) -> list[list[str]]:
        """The rows of "options", "results", "plugins", "fields", "tables" or "simd"."""
        return _rows_of(self._text("list", topic))

    def load_plugin(self, path: str | os.PathLike[str]) -> str:
        """Loads a plugin, and returns its name."""
        return self._text("load_plugin", path)

    def set_progress(self, report: Callable[[str, float], object] | None) -> None:
        """Has report(task, fraction) called during long work. It may only cancel the context."""
        self._listen("set_progress_callback", None if report is None else on_progress)
        self._callbacks.report_progress = report

    def set_communicator(self, communicator: Communicator | int) -> None:
        """Shares the work among the ranks of a communicator, or of its Fortran handle."""
        handle = communicator if isinstance(communicator, int) else communicator.py2f()
        self._call("set_communicator", handle)

    # ---- The network ----

    def set_box(
        self, edges: ArrayLike, origin: ArrayLike = (0, 0, 0), periodic: ArrayLike = True
    ) -> None:
        """`edges` is a cube's side, three sides, or three edge vectors as rows."""
        if np.shape(edges) in ((), (3,)):
            edges = np.diag(np.broadcast_to(edges, 3))
        flags = np.asarray(periodic)
        if flags.dtype.kind not in "biu" or flags.shape not in ((), (3,)):
            raise ValueError(f"expected periodic as one or three booleans, but got {periodic!r}")
        corner = reals("origin", np.reshape(origin, (-1, 1)), 3, 1)
        self._call("set_box", corner, reals("edges", edges, 3), np.full(3, flags != 0, np.int32))

    def set_segments(self, p1: ArrayLike, p2: ArrayLike, burgers: ArrayLike) -> None:
        """Replaces the network by segments. Each array is (n, 3)."""
        rows = _segment_rows(p1, p2, burgers)
        self._replace_network((0, rows[0]), "set_segments", *rows)

    def set_network(self, positions: ArrayLike, links: ArrayLike, burgers: ArrayLike) -> None:
        """Replaces the network by nodes (m, 3), and segments that join the nodes links[i, :2]."""
        nodes, ends = reals("positions", positions), indices("links", links, 2)
        vectors = reals("burgers", burgers, len(ends))
        sizes = len(nodes), len(ends)
        self._replace_network(sizes, "set_network", len(nodes), nodes, len(ends), ends, vectors)

    # ---- Forces and stresses ----

    def segment_forces(self) -> tuple[Reals, Reals]:
        """The forces on the first and on the second end of every segment."""
        return self._end_forces(self._segments, "segment_forces")

    def node_forces(self) -> Reals:
        """The force on each node of set_network."""
        forces = np.empty((self._nodes, 3))
        self._call("node_forces", forces)
        return forces

    def stress(self, points: ArrayLike) -> Reals:
        """The stress at points (n, 3), as rows xx, yy, zz, yz, xz, xy."""
        targets = reals("points", points)
        stress = np.empty((len(targets), 6))
        self._call("stress", len(targets), targets, stress)
        return stress

    def field_at(self, name: str, points: ArrayLike) -> Reals:
        """Any field of the kernel at points (n, 3), as a row for each; see listing("fields")."""
        targets = reals("points", points)
        width = next((int(row[1]) for row in self.listing("fields") if row[0] == name), 0)
        values = np.empty((len(targets), width))
        self._call("field_at", name, width, len(targets), targets, values)
        return values

    def estimate_error(self, samples: int = 32) -> float:
        """The relative error of the elastic nodal forces, from a sample of the nodes."""
        error = ctypes.c_double()
        self._call("estimate_error", operator.index(samples), error)
        return error.value

    # ---- Within a time step ----

    def freeze(self) -> None:
        """Evaluates the network, and keeps its far field for the calls below."""
        self._call("freeze")

    def move_segments(self, p1: ArrayLike, p2: ArrayLike) -> None:
        """Raises MovedTooFar, and moves nothing, past the option "max_move"."""
        count = self._segments
        self._call("move_segments", reals("p1", p1, count), reals("p2", p2, count))

    def move_nodes(self, positions: ArrayLike) -> None:
        """Raises MovedTooFar, and moves nothing, past the option "max_move"."""
        self._call("move_nodes", reals("positions", positions, self._nodes))

    def subset_forces(
        self, segments: ArrayLike | None = None, parts: Part = Part.ALL
    ) -> tuple[Reals, Reals]:
        """The end forces of the segments with these indices; by default of all."""
        chosen = None if segments is None else indices("segments", segments)
        count = self._segments if chosen is None else len(chosen)
        return self._end_forces(count, "subset_forces", int(parts), count, chosen)

    def trial_forces(
        self, replaced: ArrayLike, p1: ArrayLike, p2: ArrayLike, burgers: ArrayLike
    ) -> tuple[Reals, Reals]:
        """The end forces that these segments would feel in place of the segments `replaced`."""
        old, rows = indices("replaced", replaced), _segment_rows(p1, p2, burgers)
        return self._end_forces(rows[0], "trial_forces", len(old), old, *rows)

    def near_pairs(self) -> Indices:
        """The pairs of segments (n, 2) that make up Part.NEAR."""
        count = ctypes.c_int64()
        self._call("near_pairs", 0, None, count)
        pairs = np.empty((count.value, 2), np.int64)
        self._call("near_pairs", len(pairs), pairs, count)
        return pairs

    def pair_forces(self, points: ArrayLike, burgers: ArrayLike) -> Reals:
        """The forces (n, 4, 3) within pairs of segments, with ends (n, 4, 3) and b (n, 2, 3)."""
        ends = reals("points", points, None, 4, 3)
        vectors = reals("burgers", burgers, len(ends), 2, 3)
        forces = np.empty(ends.shape)
        self._call("pair_forces", len(ends), ends, vectors, forces)
        return forces

    # ---- The table cache ----

    def build_tables(self) -> None:
        """Builds and stores the tables for the present options, box and network."""
        self._call("build_tables")

    def verify_tables(self) -> dict[str, str]:
        """For each cached table's path, "ok" or what is wrong with it."""
        report = ctypes.c_char_p()
        self._call("verify_tables", report, ctypes.c_int64())
        return {row[0]: row[1] for row in _rows_of(os.fsdecode(report.value or b""))}

    def clear_tables(self) -> int:
        """Deletes the cached tables, and returns how many there were."""
        removed = ctypes.c_int64()
        self._call("clear_tables", removed)
        return removed.value


def _destroy(handle: ctypes.c_void_p, _alive_until_now: Callbacks) -> None:
    library().ddf_destroy(handle)


def _rows_of(listing: str) -> list[list[str]]:
    """Not by splitlines, which also splits at characters that a path may hold."""
    return [line.split("\t") for line in listing.split("\n")[:-1]]


def _segment_rows(
    p1: ArrayLike, p2: ArrayLike, burgers: ArrayLike
) -> tuple[int, Reals, Reals, Reals]:
    first = reals("p1", p1)
    return len(first), first, reals("p2", p2, len(first)), reals("burgers", burgers, len(first))
