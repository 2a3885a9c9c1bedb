"""The force class for OpenDiS, on a stand-in for its network manager."""

import unittest
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray

import ddforce
from ddforce.opendis import CalForce

EDGES = np.array([[400.0, 0, 0], [80, 400, 0], [0, 0, 400]])
APPLIED = np.array([0, 0, 0.002, 0, 0.001, 0])


@dataclass
class Manager:
    """Two loops that share node 0."""

    positions: NDArray[np.float64] = field(
        default_factory=lambda: np.array(
            [[0.0, 0, 0], [40, 10, 0], [40, -20, 5], [-30, 0, 30], [-40, 10, -10]]
        )
    )
    links: tuple[tuple[int, int], ...] = ((0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0))
    burgers: tuple[tuple[int, int, int], ...] = ((1, 0, 0),) * 3 + ((0, 1, 1),) * 3

    def export_data(self) -> dict[str, Any]:
        tags = [(0, 10 + i) for i in range(len(self.positions))]
        return {
            "cell": {"h": EDGES.T, "origin": np.zeros(3), "is_periodic": [True] * 3},
            "nodes": {"tags": np.array(tags), "positions": self.positions},
            "segs": {"nodeids": np.array(self.links), "burgers": np.array(self.burgers)},
        }

    def split(self, distance: float) -> "Manager":
        """With one arm of each loop moved from node 0 to a new node 5."""
        return Manager(
            np.vstack([self.positions, [0, distance, 0]]),
            ((5, 1), (1, 2), (2, 0), (5, 3), (3, 4), (4, 0), (0, 5)),
            (*self.burgers, (1, 1, 1)),
        )

    def exact(self) -> NDArray[np.float64]:
        with ddforce.Context(mu=1, nu=0.3, core_radius=1, core_energy=0.2, tol=1e-5) as ddf:
            ddf["applied_stress"] = APPLIED
            ddf.set_box(EDGES)
            ddf.set_network(self.positions, self.links, self.burgers)
            return ddf.node_forces()


class ExadisManager:
    """The same network as ExaDiS holds it. It counts how often all of it is exported."""

    def __init__(self, plain: Manager) -> None:
        self.plain, self.exports, self.stored = plain, 0, None
        self.net = self

    def export_data(self):
        self.exports += 1
        return self.plain.export_data()

    def get_disnet(self):
        return self

    _get_serial_network = get_disnet

    def set_forces(self, forces, tags):
        self.stored = dict(zip(tags, forces, strict=True))

    def number_of_nodes(self):
        return len(self.plain.positions)

    def number_of_segs(self):
        return len(self.plain.links)

    def nodes(self, i):
        return SimpleNamespace(tag=(0, 10 + i), pos=tuple(self.plain.positions[i]))

    def segs(self, i):
        first, second = self.plain.links[i]
        return SimpleNamespace(n1=first, n2=second, burg=self.plain.burgers[i])

    def conn(self, node):
        arms = [i for i, ends in enumerate(self.plain.links) if node in ends]
        return SimpleNamespace(num=len(arms), seg=arms.__getitem__)


class ForceClass(unittest.TestCase):
    def setUp(self) -> None:
        self.state: dict[str, Any] = {"mu": 1, "nu": 0.3, "a": 1, "applied_stress": APPLIED}
        self.force = CalForce(self.state, Ec=0.2, tol=1e-5, max_move=3, near_radius=100)
        self.network = Manager()

    def test_node_force_fills_in_the_state(self) -> None:
        state = self.force.NodeForce(self.network, self.state)
        assert_allclose(state["nodeforces"], self.network.exact(), atol=1e-9)
        assert_array_equal(state["nodeforcetags"][3], (0, 13))
        assert_array_equal(state["nodeforce_dict"][0, 13], state["nodeforces"][3])
        ends = state["segforce_dict"]
        total = ends[(0, 10), (0, 11)][3:] + ends[(0, 11), (0, 12)][:3]
        assert_allclose(total, state["nodeforces"][1])

    def test_forces_follow_the_nodes_after_pre_compute(self) -> None:
        for distance in (1, 20):  # within max_move, and past it
            self.force.PreCompute(self.network, self.state)
            moved = replace(self.network, positions=self.network.positions.copy())
            moved.positions[1, 2] += distance
            state = self.force.NodeForce(moved, self.state, pre_compute=False)
            assert_allclose(state["nodeforces"], moved.exact(), atol=1e-3)

    def test_one_node_force_sees_a_split(self) -> None:
        for distance in (0, 2, 20):
            self.force.NodeForce(self.network, self.state)
            self.force.PreCompute(self.network, self.state)
            split = self.network.split(distance)
            for node in (0, 5):
                force = self.force.OneNodeForce(split, self.state, (0, 10 + node))
                assert_allclose(force, split.exact()[node], atol=1e-3)
                assert_array_equal(self.state["nodeforces"][node], force)

    def test_one_node_force_needs_no_pre_compute_and_can_leave_the_state(self) -> None:
        force = self.force.OneNodeForce(self.network, self.state, (0, 12), update_state=False)
        assert_allclose(force, self.network.exact()[2], atol=1e-3)
        self.assertNotIn("nodeforces", self.state)
        with self.assertRaisesRegex(ValueError, r"\(0, 99\)"):
            self.force.OneNodeForce(self.network, self.state, (0, 99))

    def test_a_network_of_exadis_keeps_the_forces(self) -> None:
        manager = ExadisManager(self.network)
        self.force.NodeForce(manager, self.state)
        assert_allclose(manager.stored[0, 13], self.network.exact()[3], atol=1e-9)

    def test_one_node_force_reads_a_network_of_exadis_only_round_the_node(self) -> None:
        manager = ExadisManager(self.network)
        self.force.PreCompute(manager, self.state)
        unlinked = Manager(self.network.split(2).positions, self.network.split(2).links[:-1])
        for manager.plain in (self.network, self.network.split(0), self.network.split(2), unlinked):
            for node in (0, len(manager.plain.positions) - 1):
                force = self.force.OneNodeForce(manager, self.state, (0, 10 + node))
                assert_allclose(force, manager.plain.exact()[node], atol=1e-3)
        self.assertEqual(manager.exports, 1)

        manager.plain = self.network.split(2)  # kept, and not next to node 2
        for _ in range(2):
            force = self.force.OneNodeForce(manager, self.state, (0, 12))
            assert_allclose(force, manager.plain.exact()[2], atol=1e-3)
        self.assertLessEqual(manager.exports, 2)

    def test_core_energy_keywords_of_exadis(self) -> None:
        def forces(network: Manager, **keywords: float) -> NDArray[np.float64]:
            module = CalForce(self.state, tol=1e-5, **keywords)
            whole = module.NodeForce(network, self.state)["nodeforces"].copy()
            module.PreCompute(network, self.state)
            assert_allclose(module.OneNodeForce(network, self.state, (0, 13)), whole[3], atol=1e-4)
            return whole

        assert_array_equal(forces(self.network, Ec=-1), forces(self.network))
        junctions = replace(self.network, burgers=((0, 1, 1),) * 6)
        assert_allclose(forces(junctions, Ec=0.4, Ec_junc_fact=0.5), junctions.exact(), atol=1e-9)
        glissile = replace(self.network, burgers=((1, 0, 0),) * 6)
        assert_allclose(forces(glissile, Ec=0.2, Ec_junc_fact=0.5), glissile.exact(), atol=1e-9)


if __name__ == "__main__":
    unittest.main()
