"""Reading files from Python gives what the command reads, as arrays that fit a context."""

import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ddforce

SAMPLES = Path(__file__).resolve().parents[1] / "tools/samples"
MATERIAL = ["--mu", "50", "--nu", "0.3", "--core-radius", "2"]


def command_forces(*arguments: str | Path) -> np.ndarray:
    command = [os.environ["DDFORCE_COMMAND"], "forces", "--tol", "1e-3", *arguments]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return np.loadtxt(output.splitlines(), usecols=(4, 5, 6))


class Files(unittest.TestCase):
    def setUp(self) -> None:
        warnings.simplefilter("error", ddforce.ReadWarning)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def test_every_format_gives_the_commands_forces(self) -> None:
        paths = [*SAMPLES.glob("junction[.-]*"), SAMPLES / "junction_rn.txt"]
        paths.remove(SAMPLES / "junction.ctrl")
        self.assertEqual(len(paths), 10)
        cell = [[100, 0, 0], [10, 80, 0], [0, 0, 60]]
        box = ["--cell", "100,0,0,10,80,0,0,0,60", "--periodic", "xy"]
        warnings.filterwarnings("ignore", ".*folded back")
        for path in paths:
            with self.subTest(path.name):
                network = ddforce.read(path, cell=cell, periodic=[True, True, False])
                with network.context(mu=50, nu=0.3, core_radius=2, tol=1e-3) as ddf:
                    expected = command_forces(path, *box, *MATERIAL)
                    assert_allclose(ddf.node_forces(), expected, rtol=1e-9)

    def test_the_arrays_and_the_box(self) -> None:
        network = ddforce.read(str(SAMPLES / "junction.json"))
        self.assertEqual(network.format, "OpenDiS JSON")
        assert_array_equal(network.positions[1], [0.25, 10, -2.5])
        assert_array_equal(network.links, [[0, 1], [1, 2], [1, 3], [3, 4]])
        assert_array_equal(network.burgers[1], [-0.5, 0.5, 0.5])
        assert_array_equal(network.tags[-1], [2, 7])
        assert_array_equal(network.constraints, [7, 0, 7, 0, 7])
        assert network.box is not None
        assert_array_equal(network.box.edges, [[100, 0, 0], [10, 80, 0], [0, 0, 60]])
        assert_array_equal(network.box.origin, [-50, -40, -30])
        assert_array_equal(network.box.periodic, [True, True, False])
        self.assertIsNone(ddforce.read(SAMPLES / "junction.csv").box)

    def test_a_control_file_gives_options_and_axes(self) -> None:
        data, control = SAMPLES / "junction.data", SAMPLES / "junction.ctrl"
        with self.assertWarnsRegex(ddforce.ReadWarning, "anisotropic") as caught:
            network = ddforce.read(data, control=control, core_radius=3, tol=1e-3)
        self.assertEqual(caught.filename, __file__)
        expected = command_forces(data, "--control", control, "--core-radius", "3")
        assert_allclose(network.context().node_forces(), expected, rtol=1e-9)
        with self.assertWarnsRegex(ddforce.ReadWarning, "--surfaces z"):
            crystal = ddforce.Context(**ddforce.read_control(control, kernel="anisotropic"))
        assert_array_equal(crystal["stiffness"], [168.4e9, 121.4e9, 75.4e9])

    def test_what_no_option_can_say_is_a_warning(self) -> None:
        keys = "rc = 3 shearModulus = 5e10 pois = 0.3 mobilityLaw = HCP_linear HCPEcoreC = 7e9 "
        control = self.write("hcp.ctrl", keys)
        one = self.write("one.txt", "0 0 0 9 0 0  0 0 1.568\n")
        self.assertEqual(float(ddforce.read(one, control=control).options["core_energy"]), 7e9)
        with self.assertWarnsRegex(ddforce.ReadWarning, "HCPEcoreA"):
            two = self.write("two.txt", one.read_text() + "0 5 0 9 5 0  1 0 0\n")
            ddforce.read(two, control=control)
        with self.assertWarnsRegex(ddforce.ReadWarning, "elasticinteraction"):
            ddforce.read(one, control=self.write("line.ctrl", keys + "elasticinteraction = 0"))

    def test_long_segments_are_folded_with_a_warning_or_taken_as_written(self) -> None:
        dipole = self.write("dipole.txt", "25 50 0 25 50 100 1 0 0\n75 30 0 75 30 100 -1 0 0\n")
        with self.assertWarnsRegex(ddforce.ReadWarning, "dipole.txt:1: .*folded"):
            ddforce.read(dipole, cell=100)
        network = ddforce.read(dipole, cell=100, as_written=True, mu=5e10, nu=0.3, core_radius=3)
        points = ddforce.read_points(self.write("points.csv", "z,y,x\n10,60,40\n"))
        assert_allclose(network.context().stress(points)[0, 0], -5.2623e8, rtol=2e-4)

    def test_failures_name_their_cause(self) -> None:
        with self.assertRaisesRegex(ddforce.Error, "bad.txt:2: expected 9 columns") as caught:
            ddforce.read(self.write("bad.txt", "0 0 0 1 1 1 1 0 0\n1 2 3\n"))
        self.assertEqual(caught.exception.status, ddforce.Status.INVALID_ARGUMENT)
        with self.assertRaisesRegex(ddforce.Error, "cannot be opened"):
            ddforce.read(self.folder / "absent")
        with self.assertRaisesRegex(ValueError, "expected periodic"):
            ddforce.read(SAMPLES / "junction.data", periodic="xq")
        with self.assertRaisesRegex(ValueError, "expected cell of shape"):
            ddforce.read(SAMPLES / "junction.data", cell=[1, 2])


if __name__ == "__main__":
    unittest.main()
