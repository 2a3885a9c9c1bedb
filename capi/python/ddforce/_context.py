"""The context of ddforce.h as a class. The header documents each call in full."""

import ctypes
import enum
import operator
import os
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _declarations as c
from ._arrays import Indices, Reals, column, indices, reals
from ._handle import Handle, Value, rows_of
from ._library import Error, Status

REST = c.DDF_GROUP_REST


class Part(enum.IntFlag):
    """The parts of a frozen network's forces."""

    FAR = c.DDF_PART_FAR
    NEAR = c.DDF_PART_NEAR
    CORE = c.DDF_PART_CORE
    APPLIED = c.DDF_PART_APPLIED
    ALL = c.DDF_PART_ALL


class Energy(NamedTuple):
    """The two parts of a network's energy."""

    elastic: float
    core: float

    @property
    def total(self) -> float:
        return self.elastic + self.core


class Trial(NamedTuple):
    """Segments that would take the place of the segments `replaced` of a frozen network."""

    replaced: ArrayLike
    p1: ArrayLike
    p2: ArrayLike
    burgers: ArrayLike
    core_energies: ArrayLike | None = None


class Context(Handle):
    """A material, a box, a network and their options. It serves one thread at a time,
    except for trials.

    Keyword arguments are options. Options and results are also items: `context["tol"] = 1e-6`,
    `context["time.total"]`. Logs go to the logger "ddforce".
    """

    def __init__(self, **options: Value) -> None:
        super().__init__(**options)
        self._sizes: tuple[int, int] | None = (0, 0)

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

    def _end_forces(self, count: int, name: str, *arguments: object) -> tuple[Reals, Reals]:
        f1, f2 = np.empty((count, 3)), np.empty((count, 3))
        self._call(name, *arguments, f1, f2)
        return f1, f2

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
        rows = _network_rows(positions, links, burgers)
        self._replace_network((rows[0], rows[2]), "set_network", *rows)

    def set_core_energies(self, energies: ArrayLike | None) -> None:
        """One for each segment, until the network is set or updated; None is the option's."""
        values = None if energies is None else column("energies", energies, self._segments)
        self._call("set_core_energies", values)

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

    def gradient(self, points: ArrayLike) -> Reals:
        """The elastic displacement gradient at points (n, 3), as [n, i, j] = du_i/dx_j."""
        targets = reals("points", points)
        gradient = np.empty((len(targets), 3, 3))
        self._call("gradient", len(targets), targets, gradient)
        return gradient

    def field_at(self, name: str, points: ArrayLike) -> Reals:
        """Any field of the kernel at points (n, 3), as a row for each; see listing("fields")."""
        targets = reals("points", points)
        width = next((int(row[1]) for row in self.listing("fields") if row[0] == name), 0)
        values = np.empty((len(targets), width))
        self._call("field_at", name, width, len(targets), targets, values)
        return values

    def energy(self) -> Energy:
        """The energy of the whole network, or of one cell of a periodic box."""
        elastic, core = ctypes.c_double(), ctypes.c_double()
        self._call("energy", elastic, core)
        return Energy(elastic.value, core.value)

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

    def update_segments(self, p1: ArrayLike, p2: ArrayLike, burgers: ArrayLike) -> None:
        """Like set_segments, but keeps the far field. Raises MovedTooFar as the moves do."""
        rows = _segment_rows(p1, p2, burgers)
        self._replace_network((0, rows[0]), "update_segments", *rows)

    def update_network(self, positions: ArrayLike, links: ArrayLike, burgers: ArrayLike) -> None:
        """Like set_network, but keeps the far field. Raises MovedTooFar as the moves do."""
        rows = _network_rows(positions, links, burgers)
        self._replace_network((rows[0], rows[2]), "update_network", *rows)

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

    def trial_batch(self, trials: Iterable[Trial]) -> list[tuple[Reals, Reals] | None]:
        """The end forces of each trial, or None for one that strays past "max_move"."""
        given = [Trial(*trial) for trial in trials]
        if not given:
            return []
        old = [indices("replaced", trial.replaced) for trial in given]
        counts, *columns = zip(*(_segment_rows(*trial[1:4]) for trial in given), strict=True)
        energies = None
        if any(trial.core_energies is not None for trial in given):
            pairs = zip(given, counts, strict=True)
            energies = np.concatenate([_core_energies_of(trial, count) for trial, count in pairs])
        sizes = np.column_stack([[len(rows) for rows in old], counts]).astype(np.int64, order="C")
        f1, f2 = np.zeros((sum(counts), 3)), np.zeros((sum(counts), 3))
        statuses = np.empty(len(given), np.int32)
        arrays = map(np.concatenate, (old, *columns))
        self._call("trial_batch", len(given), sizes, *arrays, energies, f1, f2, statuses)
        return [
            (f1[end - count : end], f2[end - count : end]) if status == c.DDF_OK else None
            for count, end, status in zip(counts, np.cumsum(counts), statuses, strict=True)
        ]

    def near_pairs(self) -> Indices:
        """The pairs of segments (n, 2) that make up Part.NEAR."""
        count = ctypes.c_int64()
        self._call("near_pairs", 0, None, count)
        pairs = np.empty((count.value, 2), np.int64)
        self._call("near_pairs", len(pairs), pairs, count)
        return pairs

    # ---- Pairs, and groups of them ----

    def pair_forces(self, points: ArrayLike, burgers: ArrayLike) -> Reals:
        """The forces (n, 4, 3) within pairs of segments, with ends (n, 4, 3) and b (n, 2, 3)."""
        ends = reals("points", points, None, 4, 3)
        vectors = reals("burgers", burgers, len(ends), 2, 3)
        forces = np.empty(ends.shape)
        self._call("pair_forces", len(ends), ends, vectors, forces)
        return forces

    def find_pairs(self, radius: float) -> tuple[Indices, Reals]:
        """The pairs of segments (n, 2) within `radius` of each other, and their distances."""
        count = ctypes.c_int64()
        self._call("find_pairs", radius, 0, None, None, count)
        pairs, distances = np.empty((count.value, 2), np.int64), np.empty(count.value)
        self._call("find_pairs", radius, len(pairs), pairs, distances, count)
        return pairs, distances

    def set_group(self, group: int, pairs: ArrayLike) -> None:
        """Makes these pairs of segments (n, 2) the group of that number."""
        rows = indices("pairs", pairs, 2)
        self._call("set_group", operator.index(group), len(rows), rows)

    def group_by_distance(self, radii: ArrayLike) -> None:
        """Group g gets the pairs within radii[g] that are not within the radius before it."""
        limits = column("radii", radii)
        self._call("group_by_distance", len(limits), limits)

    def group_nodes(self, group: int) -> Indices:
        """The nodes that a group acts on."""
        count = ctypes.c_int64()
        self._call("group_nodes", operator.index(group), 0, None, count)
        nodes = np.empty(count.value, np.int64)
        self._call("group_nodes", operator.index(group), len(nodes), nodes, count)
        return nodes

    def group_forces(self, group: int, positions: ArrayLike) -> Reals:
        """The forces of a group, or with REST of all else, on nodes at these positions."""
        nodes = reals("positions", positions, self._nodes)
        forces = np.zeros(nodes.shape)
        self._call("add_group_forces", operator.index(group), nodes, forces)
        return forces

    # ---- The table cache ----

    def build_tables(self) -> None:
        """Builds and stores the tables for the present options, box and network."""
        self._call("build_tables")

    def verify_tables(self) -> dict[str, str]:
        """For each cached table's path, "ok" or what is wrong with it."""
        report = ctypes.c_char_p()
        self._call("verify_tables", report, ctypes.c_int64())
        return {row[0]: row[1] for row in rows_of(os.fsdecode(report.value or b""))}

    def clear_tables(self) -> int:
        """Deletes the cached tables, and returns how many there were."""
        removed = ctypes.c_int64()
        self._call("clear_tables", removed)
        return removed.value


def _core_energies_of(trial: Trial, count: int) -> Reals:
    if trial.core_energies is None:
        raise ValueError("expected core_energies in all trials of a batch, or in none")
    return column("core_energies", trial.core_energies, count)


def _network_rows(
    positions: ArrayLike, links: ArrayLike, burgers: ArrayLike
) -> tuple[int, Reals, int, Indices, Reals]:
    nodes, ends = reals("positions", positions), indices("links", links, 2)
    return len(nodes), nodes, len(ends), ends, reals("burgers", burgers, len(ends))


def _segment_rows(
    p1: ArrayLike, p2: ArrayLike, burgers: ArrayLike
) -> tuple[int, Reals, Reals, Reals]:
    first = reals("p1", p1)
    return len(first), first, reals("p2", p2, len(first)), reals("burgers", burgers, len(first))
