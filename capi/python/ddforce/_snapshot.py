"""A copy of an OpenDiS network, and what has changed in the network since."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ._arrays import Indices, Reals

Tag = tuple[int, int]
Vector = tuple[float, ...]

# A change of more segments than this is not taken as a trial.
MAX_TRIAL_SEGMENTS = 64


class NetworkManager(Protocol):
    """What is always used of OpenDiS's DisNetManager."""

    def export_data(self) -> dict[str, Any]: ...


class Change(NamedTuple):
    """Segments that take the place of the snapshot's `replaced`. They hold a node's arms."""

    replaced: Indices
    segments: Reals  # p1, p2 and b of each, as (n, 3, 3)
    at_node: Any  # which of their ends are that node, as booleans (n, 2)


def rows_of(tags: Indices, tag: Tag) -> Indices:
    return np.flatnonzero((tags == tag).all(axis=1))


def exadis_network(manager: NetworkManager) -> Any:
    """The C++ network behind a manager that now holds one of ExaDiS, or else None."""
    current = manager.get_disnet() if hasattr(manager, "get_disnet") else None
    network = getattr(current, "net", None)
    return network if hasattr(network, "set_forces") else None


@dataclass(frozen=True)
class Snapshot:
    cell: dict[str, Any]
    tags: Indices
    positions: Reals
    links: Indices
    burgers: Reals

    @classmethod
    def of(cls, manager: NetworkManager) -> "Snapshot":
        data = manager.export_data()
        nodes, segments = data["nodes"], data["segs"]
        return cls(
            data["cell"],
            np.array(nodes["tags"], np.int64).reshape(-1, 2),
            np.array(nodes["positions"], np.float64).reshape(-1, 3),
            np.array(segments["nodeids"], np.int64).reshape(-1, 2),
            np.array(segments["burgers"], np.float64).reshape(-1, 3),
        )

    def segments(self) -> Reals:
        """p1, p2 and b of each segment, as (n, 3, 3)."""
        return np.concatenate([self.positions[self.links], self.burgers[:, None]], axis=1)

    def row_of(self, tag: Tag) -> int:
        found = rows_of(self.tags, tag)
        if len(found) != 1:
            raise ValueError(f"expected one node with the tag {tag}, but found {len(found)}")
        return int(found[0])

    def change_to(self, now: "Snapshot", tag: Tag) -> Change | None:
        """From a whole copy of the network. None if too much has changed."""
        at_node = now.links == now.row_of(tag)
        new, old = now.segments(), self.segments()
        # One key a segment: the bytes of its nine numbers.
        new_keys, old_keys = (rows.reshape(-1, 9).view("V72").ravel() for rows in (new, old))
        added = at_node.any(axis=1) | ~np.isin(new_keys, old_keys)
        if added.sum() > MAX_TRIAL_SEGMENTS:
            return None
        replaced = np.flatnonzero(~np.isin(old_keys, new_keys[~added]))
        return Change(replaced, new[added], at_node[added])

    @functools.cached_property
    def _arms(self) -> list[set[int]]:
        arms: list[set[int]] = [set() for _ in self.positions]
        for row, ends in enumerate(self.links.tolist()):
            for node in ends:
                arms[node].add(row)
        return arms

    def change_around(self, serial: Any, tag: Tag) -> Change | None:
        """From ExaDiS's SerialDisNet, which is read only as far from the node as it has changed.

        ExaDiS puts what it adds at the end of its arrays. None if that does not explain all the
        new rows, as after it has kept a change elsewhere.
        """
        node_count, segment_count = serial.number_of_nodes(), serial.number_of_segs()
        new_nodes = range(len(self.positions), min(node_count, len(self.positions) + 4))
        if node_count < len(self.positions) or segment_count < len(self.links):
            return None
        for node in (*rows_of(self.tags, tag).tolist(), *new_nodes):
            if tuple(serial.nodes(node).tag) == tuple(tag):
                break
        else:
            return None

        segments: dict[int, tuple[list[Vector], tuple[int, int]]] = {}
        reached, seen = [node], {node}
        for centre in reached:
            arms = serial.conn(centre)
            rows = {arms.seg(k) for k in range(arms.num)}
            rows |= self._arms[centre] if centre < len(self._arms) else set()
            for row in rows - segments.keys():
                given = serial.segs(row)
                ends = given.n1, given.n2
                now = [*(serial.nodes(end).pos for end in ends), given.burg]
                is_changed = self._differs(row, ends, now)
                if is_changed or node in ends:
                    segments[row] = now, ends
                if is_changed:
                    reached += [end for end in ends if end not in seen]
                    seen.update(ends)
            if len(segments) > MAX_TRIAL_SEGMENTS:
                return None
        replaced = [row for row in segments if row < len(self.links)]
        if len(segments) - len(replaced) != segment_count - len(self.links):
            return None
        return Change(
            np.array(replaced, np.int64),
            np.array([now for now, _ in segments.values()], np.float64).reshape(-1, 3, 3),
            np.array([ends for _, ends in segments.values()]).reshape(-1, 2) == node,
        )

    def _differs(self, row: int, ends: tuple[int, int], now: list[Vector]) -> bool:
        if row >= len(self.links) or list(ends) != self.links[row].tolist():
            return True
        then = [*self.positions[list(ends)].tolist(), self.burgers[row].tolist()]
        return then != [list(vector) for vector in now]
