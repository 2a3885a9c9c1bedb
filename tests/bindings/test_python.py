"""The Python package: its conversions, its refusals, and that every call reaches the library."""

import copy
import re
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ddforce
from ddforce import _context, _declarations

NODES = np.array([[0, 0, 0], [30, 0, 0], [40, 20, 5], [0, 30, 0]])
LINKS = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])
BURGERS = np.tile([1.0, 0.0, 1.0], (4, 1))
P1, P2 = NODES[LINKS.T]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.ddf = ddforce.Context(mu=1, nu=0.3, core_radius=1, tol=1e-6, max_move=2)
        self.addCleanup(self.ddf.close)
        self.ddf.set_network(NODES, LINKS, BURGERS)


class Options(Case):
    def test_values_come_back_with_their_type(self) -> None:
        values: dict[str, str | float] = {"method": "direct", "order": 3, "nu": 0.1 + 0.2}
        for name, value in values.items():
            self.ddf[name] = value
            self.assertEqual((self.ddf[name], type(self.ddf[name])), (value, type(value)))
        self.ddf["applied_stress"] = range(6)
        assert_array_equal(self.ddf["applied_stress"], np.arange(6.0))
        del self.ddf["method"]
        self.assertEqual(self.ddf["method"], "auto")

    def test_results_and_logs_follow_an_evaluation(self) -> None:
        with self.assertLogs("ddforce", "DEBUG"):
            self.ddf.node_forces()
        self.assertEqual(self.ddf["count.segments"], 4)
        self.assertEqual(self.ddf["chosen.kernel"], "isotropic")

    def test_a_failure_carries_the_status_and_the_message(self) -> None:
        with self.assertRaisesRegex(ddforce.Error, "core_radius") as caught:
            self.ddf["core_radios"] = 1
        self.assertEqual(caught.exception.status, ddforce.Status.UNKNOWN_NAME)
        with self.assertRaisesRegex(ddforce.Error, "absent.so"):
            self.ddf.load_plugin(Path("/no/such/folder/absent.so"))

    def test_tables_are_built_verified_and_cleared(self) -> None:
        tasks: list[str] = []
        with tempfile.TemporaryDirectory() as folder:
            self.ddf["cache_dir"] = Path(folder)
            self.ddf["method"], self.ddf["tol"] = "direct", 1e-2
            self.ddf.set_box(100)
            self.ddf.set_progress(lambda task, _: tasks.append(task))
            self.ddf.build_tables()
            report = self.ddf.verify_tables()
            self.assertEqual(set(report.values()), {"ok"})
            self.assertEqual(self.ddf.clear_tables(), len(report))
        self.assertTrue(tasks)


class Forces(Case):
    def test_the_forces_do_the_work_that_the_energy_loses(self) -> None:
        self.ddf["core_energy"] = 0.5
        step = 0.01 * self.ddf.node_forces()
        energies = []
        for nodes in (NODES - step, NODES + step):
            self.ddf.set_network(nodes, LINKS, BURGERS)
            energies.append(self.ddf.energy())
        self.assertGreater(min(energies[0].elastic, energies[0].core), 0)
        assert_allclose(energies[0].total - energies[1].total, 200 * np.sum(step**2), rtol=1e-4)

    def test_the_gradient_is_by_rows(self) -> None:
        self.ddf.set_segments([[0, 0, -1e7]], [[0, 0, 1e7]], [[0, 0, 1]])
        expected = np.zeros((1, 3, 3))
        expected[0, 2, 0] = -1 / (2e3 * np.pi)
        assert_allclose(self.ddf.gradient([[0, 1e3, 0]]), expected, atol=1e-9)

    def test_nodes_sum_their_segment_ends(self) -> None:
        f1, f2 = self.ddf.segment_forces()
        assert_allclose(self.ddf.node_forces(), f1 + np.roll(f2, 1, axis=0), atol=1e-9)
        self.assertLess(self.ddf.estimate_error(), 1e-5)

    def test_any_layout_and_type_of_array_gives_the_same(self) -> None:
        expected = self.ddf.segment_forces()
        strided = np.repeat(BURGERS, 2, axis=0)[::2]
        self.ddf.set_segments(np.asfortranarray(P1, np.float32), P2.tolist(), strided)
        assert_allclose(self.ddf.segment_forces(), expected, atol=1e-9)

    def test_the_box_edges_are_rows(self) -> None:
        edges = np.array([[200, 0, 0], [50, 200, 0], [0, 0, 200]])
        self.ddf.set_box(edges, periodic=[False, True, False])
        here, image = self.ddf.stress([[5, 5, 9], [5, 5, 9] + edges[1]])
        assert_allclose(image, here, atol=1e-5 * abs(here).max())

    def test_an_empty_network_has_no_forces(self) -> None:
        self.ddf.set_network([], [], [])
        self.assertEqual(self.ddf.node_forces().shape, (0, 3))

    def test_a_frozen_network_gives_the_same_forces_in_every_way(self) -> None:
        f1, _ = self.ddf.segment_forces()
        self.ddf.freeze()
        assert_allclose(self.ddf.subset_forces([3, 0])[0], f1[[3, 0]], atol=1e-5)
        trial, _ = self.ddf.trial_forces([1], P1[1:2], P2[1:2], BURGERS[1:2])
        assert_allclose(trial, f1[1:2], atol=1e-5)

        pairs = self.ddf.near_pairs()
        ends = self.ddf.pair_forces(NODES[LINKS[pairs].reshape(-1, 4)], BURGERS[pairs])
        near, _ = self.ddf.subset_forces(parts=ddforce.Part.FAR)
        distinct = pairs[:, 0] != pairs[:, 1]
        np.add.at(near, pairs[:, 0], ends[:, 0])
        np.add.at(near, pairs[distinct, 1], ends[distinct, 2])
        assert_allclose(near, f1, atol=1e-5)

    def test_groups_and_the_rest_add_up(self) -> None:
        pairs, distances = self.ddf.find_pairs(25)
        assert_array_equal(pairs[distances == 0], [[0, 0], [1, 1], [2, 2], [3, 3]])
        self.ddf.set_core_energies([1, 2, 3, 4])
        self.ddf.group_by_distance([0, 25])
        self.ddf.set_group(7, [[0, 2]])
        assert_array_equal(self.ddf.group_nodes(7), [0, 1, 2, 3])
        parts = [self.ddf.group_forces(group, NODES) for group in (0, 1, 7, ddforce.REST)]
        assert_allclose(sum(parts), self.ddf.node_forces(), atol=1e-12)
        with self.assertRaisesRegex(ValueError, r"energies of shape \(4, 1\)"):
            self.ddf.set_core_energies([1, 2])

    def test_trials_in_a_batch_and_an_update(self) -> None:
        self.ddf.freeze()
        near, far = P2 + np.array([0, 0, 1]), P2 + 50
        trials = [ddforce.Trial(range(4), P1, p2, BURGERS) for p2 in (near, far, P2)]
        first, strayed, last = self.ddf.trial_batch(trials)
        self.assertIsNone(strayed)
        assert_allclose(last, self.ddf.segment_forces(), atol=1e-6)
        self.ddf.update_segments(P1, near, BURGERS)
        assert_allclose(first, self.ddf.segment_forces(), atol=1e-2)
        self.ddf.update_network(NODES[:3], LINKS[:2], BURGERS[:2])
        self.assertEqual(self.ddf.node_forces().shape, (3, 3))

    def test_moving_too_far_has_its_own_exception(self) -> None:
        self.ddf.freeze()
        self.ddf.move_nodes(NODES + 0.1)
        self.ddf.set_segments(P1, P2, BURGERS)
        self.ddf.freeze()
        with self.assertRaises(ddforce.MovedTooFar):
            self.ddf.move_segments(P1 + 5, P2 + 5)


class Refusals(Case):
    def test_arrays_that_c_would_misread(self) -> None:
        expected = self.ddf.node_forces()
        with self.assertRaisesRegex(ValueError, r"burgers of shape \(4, 3\), but got \(3, 3\)"):
            self.ddf.set_segments(P1, P2, BURGERS[:3])
        with self.assertRaisesRegex(ValueError, r"positions of shape \(n, 3\), but got \(3, 4\)"):
            self.ddf.set_network(NODES.T, LINKS, BURGERS)
        with self.assertRaisesRegex(TypeError, "links of integers"):
            self.ddf.set_network(NODES, LINKS + 0.5, BURGERS)
        with self.assertRaisesRegex(TypeError, "points of real numbers"):
            self.ddf.stress([[1j, 0, 0]])
        with self.assertRaisesRegex(ValueError, "periodic"):
            self.ddf.set_box(100, periodic="xy")
        with self.assertRaises(ddforce.Error):
            self.ddf.set_network(NODES[:2], LINKS, BURGERS)
        assert_array_equal(self.ddf.node_forces(), expected)

    def test_values_that_c_would_cut_short(self) -> None:
        with self.assertRaises(OverflowError):
            self.ddf["order"] = 2**64
        with self.assertRaises(ValueError):
            self.ddf["method"] = "direct\0ly"

    def test_a_context_is_neither_copied_nor_used_once_closed(self) -> None:
        with self.assertRaises(TypeError):
            copy.copy(self.ddf)
        self.ddf.close()
        with self.assertRaisesRegex(ValueError, "closed"):
            self.ddf.node_forces()


class Package(unittest.TestCase):
    def test_the_version_is_the_projects(self) -> None:
        project = (Path(__file__).resolve().parents[2] / "CMakeLists.txt").read_text()
        self.assertIn(f"project(ddforce VERSION {ddforce.version()} ", project)

    def test_both_bindings_use_every_function_of_the_header(self) -> None:
        folder = Path(_context.__file__).parent
        sources = ("_context.py", "_handle.py", "_library.py")
        python = "".join((folder / name).read_text() for name in sources)
        fortran = "".join(
            path.read_text()
            for path in (folder.parents[1] / "fortran").iterdir()
            if "declarations" not in path.name
        )
        for function in _declarations.SIGNATURES:
            name = function.removeprefix("ddf_")
            with self.subTest(name):
                self.assertIn(f"c_{name}(", fortran)
                self.assertTrue(name == "status_name" or re.search(rf'(ddf_|"){name}\b', python))


if __name__ == "__main__":
    unittest.main()
