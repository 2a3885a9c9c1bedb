"""A force module for OpenDiS, in Python alone. It imports nothing of OpenDiS."""

import math
from typing import Any

import numpy as np

from ._arrays import Reals
from ._context import Context, Trial
from ._handle import Value
from ._snapshot import Change, NetworkManager, Snapshot, Tag, exadis_network, rows_of

__all__ = ["CalForce", "NetworkManager", "State", "Tag"]

State = dict[str, Any]


class CalForce:
    """Elastic, core and applied forces, in place of OpenDiS's own CalForce.

    `state` gives "mu", "nu" and "a". `Ec` is the core energy; without one, or with a negative one,
    it is mu / 4 pi ln(a / 0.1). `Ec_junc_fact` multiplies that of binary junctions. Other keywords
    are options of the library; with `stiffness` the elasticity is anisotropic.
    """

    def __init__(
        self, state: State, Ec: float | None = None, Ec_junc_fact: float = 1.0, **options: Value
    ) -> None:
        if Ec is None or Ec < 0:
            Ec = state["mu"] / (4 * math.pi) * math.log(state["a"] / 0.1)
        material = {} if "stiffness" in options else {"mu": state["mu"], "nu": state["nu"]}
        self.context = Context(
            **{"core_radius": state["a"], "core_energy": Ec, "refreeze": 1} | material | options
        )
        self._junction_factor = Ec_junc_fact
        self._frozen: Snapshot | None = None
        # PyDiS's Topology takes a force module only if this name starts with its own.
        self.__module__ = "pydis.ddforce"

    def PreCompute(self, N: NetworkManager, state: State) -> State:
        """Freezes the far field, for NodeForce(pre_compute=False) and OneNodeForce."""
        self._freeze(Snapshot.of(N))
        return state

    def NodeForce(self, N: NetworkManager, state: State, pre_compute: bool = True) -> State:
        """Puts the forces on all nodes and segments in `state`, and in a network of ExaDiS."""
        network = Snapshot.of(N)
        self.context["applied_stress"] = state.get("applied_stress")
        if pre_compute:
            self._set(network)
        else:
            self._update(network)
        f1, f2 = self.context.segment_forces()
        forces = np.zeros_like(network.positions)
        np.add.at(forces, network.links[:, 0], f1)
        np.add.at(forces, network.links[:, 1], f2)
        tags = [tuple(tag) for tag in network.tags.tolist()]
        ends = [(tags[first], tags[second]) for first, second in network.links.tolist()]
        state["nodeforces"], state["nodeforcetags"] = forces, network.tags.copy()
        state["nodeforce_dict"] = dict(zip(tags, forces, strict=True))
        state["segforce_dict"] = dict(zip(ends, np.hstack([f1, f2]), strict=True))
        if (own := exadis_network(N)) is not None:
            own.set_forces(forces.tolist(), tags)
        return state

    def OneNodeForce(
        self, N: NetworkManager, state: State, tag: Tag, update_state: bool = True
    ) -> Reals:
        """The force on one node, whose surroundings may have changed since PreCompute."""
        self.context["applied_stress"] = state.get("applied_stress")
        force, own = None, exadis_network(N)
        if self._frozen is not None and own is not None:
            force = self._try(self._frozen.change_around(own._get_serial_network(), tag))
        if force is None:
            network = Snapshot.of(N)
            # An update lets the later calls on a network of ExaDiS be local again.
            if self._frozen is not None and own is None:
                force = self._try(self._frozen.change_to(network, tag))
            if force is None:
                arms, sides = np.nonzero(network.links == network.row_of(tag))
                self._update(network)
                ends = np.stack(self.context.subset_forces(arms), axis=1)
                force = ends[np.arange(len(arms)), sides].sum(axis=0)
        if update_state:
            _store(state, tag, force)
        return force

    def _core_energies(self, burgers: Reals) -> Reals | None:
        """A binary junction is longer than a glissile line, by 2 / sqrt(3) or by sqrt(2)."""
        if self._junction_factor == 1:
            return None
        lengths = np.linalg.norm(burgers, axis=1)
        factors = np.where((lengths > 1.01) & (lengths < 1.5), self._junction_factor, 1.0)
        energies: Reals = self.context["core_energy"] * factors
        return energies

    def _set(self, network: Snapshot) -> None:
        self._frozen = None
        cell = network.cell  # its edges are the columns of h
        self.context.set_box(np.transpose(cell["h"]), cell["origin"], cell["is_periodic"])
        self.context.set_network(network.positions, network.links, network.burgers)
        self.context.set_core_energies(self._core_energies(network.burgers))

    def _freeze(self, network: Snapshot) -> None:
        self._set(network)
        self.context.freeze()
        self._frozen = network

    def _update(self, network: Snapshot) -> None:
        """Keeps the far field, unless there is none or the cell has changed."""
        old = self._frozen
        if old is None or not all(np.array_equal(old.cell[k], network.cell[k]) for k in old.cell):
            self._freeze(network)
            return
        self.context.update_network(network.positions, network.links, network.burgers)
        self.context.set_core_energies(self._core_energies(network.burgers))
        self._frozen = network

    def _try(self, change: Change | None) -> Reals | None:
        """The force on the change's node, if the frozen network can serve."""
        if change is None:
            return None
        p1, p2, burgers = change.segments.swapaxes(0, 1)
        trial = Trial(change.replaced, p1, p2, burgers, self._core_energies(burgers))
        (ends,) = self.context.trial_batch([trial])
        return None if ends is None else np.stack(ends, axis=1)[change.at_node].sum(axis=0)


def _store(state: State, tag: Tag, force: Reals) -> None:
    tags = state.get("nodeforcetags", np.empty((0, 2), np.int64))
    forces = state.get("nodeforces", np.empty((0, 3)))
    if len(rows_of(tags, tag)) == 0:
        tags, forces = np.vstack([tags, tag]), np.vstack([forces, force])
    forces[rows_of(tags, tag)] = force
    state["nodeforcetags"], state["nodeforces"] = tags, forces
    state.setdefault("nodeforce_dict", {})[tuple(tag)] = force
