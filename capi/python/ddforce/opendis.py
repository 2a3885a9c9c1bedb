"""A force module for OpenDiS. It imports nothing of OpenDiS."""

import contextlib
import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ._arrays import Indices, Reals
from ._context import Context, Value
from ._library import MovedTooFar

State = dict[str, Any]
Tag = tuple[int, int]

# With more new segments than this since the last freeze, OneNodeForce freezes again.
MAX_TRIAL_SEGMENTS = 64


class NetworkManager(Protocol):
    """What is used of OpenDiS's DisNetManager."""

    def export_data(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class _Network:
    cell: dict[str, Any]
    tags: Indices
    positions: Reals
    links: Indices
    burgers: Reals

    @classmethod
    def of(cls, manager: NetworkManager) -> "_Network":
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

    def sum_at_nodes(self, links: Indices, f1: Reals, f2: Reals) -> Reals:
        forces = np.zeros_like(self.positions)
        np.add.at(forces, links[:, 0], f1)
        np.add.at(forces, links[:, 1], f2)
        return forces


def _rows_of(tags: Indices, tag: Tag) -> Indices:
    return np.flatnonzero((tags == tag).all(axis=1))


class CalForce:
    """Elastic, core and applied forces, in place of OpenDiS's own CalForce.

    `state` gives "mu", "nu" and "a". `Ec` is the core energy, by default mu / 4 pi ln(a / 0.1).
    Other keywords are options of the library; with `stiffness` the elasticity is anisotropic.
    """

    def __init__(self, state: State, Ec: float | None = None, **options: Value) -> None:
        if Ec is None:
            Ec = state["mu"] / (4 * math.pi) * math.log(state["a"] / 0.1)
        material = {} if "stiffness" in options else {"mu": state["mu"], "nu": state["nu"]}
        self.context = Context(
            **{"core_radius": state["a"], "core_energy": Ec} | material | options
        )
        self._frozen: _Network | None = None
        # PyDiS's Topology takes a force module only if this name starts with its own.
        self.__module__ = "pydis.ddforce"

    def PreCompute(self, N: NetworkManager, state: State) -> State:
        """Freezes the far field, for NodeForce(pre_compute=False) and OneNodeForce."""
        self._freeze(_Network.of(N))
        return state

    def NodeForce(self, N: NetworkManager, state: State, pre_compute: bool = True) -> State:
        """Puts the forces on all nodes and segments in `state`."""
        network = _Network.of(N)
        self.context["applied_stress"] = state.get("applied_stress")
        if pre_compute:
            self._set(network)
            f1, f2 = self.context.segment_forces()
        else:
            if not self._move(network):
                self._freeze(network)
            f1, f2 = self.context.subset_forces()
        forces = network.sum_at_nodes(network.links, f1, f2)
        tags = [tuple(tag) for tag in network.tags.tolist()]
        ends = [(tags[first], tags[second]) for first, second in network.links]
        state["nodeforces"], state["nodeforcetags"] = forces, network.tags.copy()
        state["nodeforce_dict"] = dict(zip(tags, forces, strict=True))
        state["segforce_dict"] = dict(zip(ends, np.hstack([f1, f2]), strict=True))
        return state

    def OneNodeForce(
        self, N: NetworkManager, state: State, tag: Tag, update_state: bool = True
    ) -> Reals:
        """The force on one node, whose surroundings may have changed since PreCompute."""
        network = _Network.of(N)
        found = _rows_of(network.tags, tag)
        if len(found) != 1:
            raise ValueError(f"expected one node with the tag {tag}, but found {len(found)}")
        self.context["applied_stress"] = state.get("applied_stress")
        arms = (network.links == found[0]).any(axis=1)
        ends = self._trial(network, arms)
        if ends is None:
            self._freeze(network)
            ends = self.context.subset_forces(np.flatnonzero(arms))
        force: Reals = network.sum_at_nodes(network.links[arms], *ends)[found[0]]
        if update_state:
            _store(state, tag, force)
        return force

    def _set(self, network: _Network) -> None:
        self._frozen = None
        cell = network.cell  # its edges are the columns of h
        self.context.set_box(np.transpose(cell["h"]), cell["origin"], cell["is_periodic"])
        self.context.set_network(network.positions, network.links, network.burgers)

    def _freeze(self, network: _Network) -> None:
        self._set(network)
        self.context.freeze()
        self._frozen = network

    def _move(self, network: _Network) -> bool:
        """Moves the frozen nodes to the network's, if nothing else differs."""
        old = self._frozen
        names = ("tags", "links", "burgers")
        if old and all(np.array_equal(getattr(old, n), getattr(network, n)) for n in names):
            with contextlib.suppress(MovedTooFar):
                self.context.move_nodes(network.positions)
                self._frozen = network
        return self._frozen is network

    def _trial(self, network: _Network, arms: Any) -> tuple[Reals, Reals] | None:
        """The end forces of the segments in the mask `arms`, if the frozen network can serve."""
        if self._frozen is None:
            return None
        now, then = network.segments(), self._frozen.segments()
        # One key a segment: the bytes of its nine numbers.
        keys_now, keys_then = (rows.reshape(-1, 9).view("V72").ravel() for rows in (now, then))
        added = arms | ~np.isin(keys_now, keys_then)
        if added.sum() > MAX_TRIAL_SEGMENTS:
            return None
        replaced = np.flatnonzero(~np.isin(keys_then, keys_now[~added]))
        try:
            f1, f2 = self.context.trial_forces(replaced, *now[added].swapaxes(0, 1))
        except MovedTooFar:
            return None
        return f1[arms[added]], f2[arms[added]]


def _store(state: State, tag: Tag, force: Reals) -> None:
    tags = state.get("nodeforcetags", np.empty((0, 2), np.int64))
    forces = state.get("nodeforces", np.empty((0, 3)))
    if len(_rows_of(tags, tag)) == 0:
        tags, forces = np.vstack([tags, tag]), np.vstack([forces, force])
    forces[_rows_of(tags, tag)] = force
    state["nodeforcetags"], state["nodeforces"] = tags, forces
    state.setdefault("nodeforce_dict", {})[tuple(tag)] = force
