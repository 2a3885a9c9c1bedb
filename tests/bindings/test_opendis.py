"""The force class for OpenDiS, on a stand-in for its network manager."""

import unittest
from dataclasses import dataclass, field, replace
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


if __name__ == "__main__":
    unittest.main()
