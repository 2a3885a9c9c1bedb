"""The command's VTK results open in other programs. Those that are not installed are skipped."""

import importlib
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

SAMPLES = Path(__file__).resolve().parents[1] / "tools/samples"
FORCES = ["forces", SAMPLES / "junction.data"]
POINTS = ["stress", SAMPLES / "junction.data", "--points", SAMPLES / "points.txt"]
GRID = ["stress", SAMPLES / "junction.data", "--grid", "3,2,2"]
SHEARED_GRID = ["stress", SAMPLES / "junction.exadis", "--grid", "3,2,2"]
XML_ORDER = [0, 1, 2, 5, 3, 4]
TENSOR_ORDER = [0, 5, 4, 5, 1, 3, 4, 3, 2]


class Viewers(unittest.TestCase):
    def module(self, name: str) -> Any:
        try:
            return importlib.import_module(name)
        except ImportError:
            self.skipTest(f"needs {name}")

    def result(self, arguments: list[Any], ending: str) -> tuple[str, np.ndarray, np.ndarray]:
        """The path of a result, and its positions and values from the same run as text."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        command = [os.environ["DDFORCE_COMMAND"], *arguments, "-q", "--tol", "1e-2"]
        command += ["--mu", "50", "--nu", "0.3", "--core-radius", "2"]
        subprocess.run([*command, "-o", f"{folder.name}/result.{ending}"], check=True)
        text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        rows = np.loadtxt(text.splitlines(), usecols=range(1, 7) if arguments is FORCES else None)
        return f"{folder.name}/result.{ending}", rows[:, :3], rows[:, 3:]

    def test_meshio(self) -> None:
        meshio = self.module("meshio")
        path, _, forces = self.result(FORCES, "vtk")
        mesh = meshio.read(path)
        self.assertEqual([(block.type, len(block)) for block in mesh.cells], [("line", 5)])
        assert_allclose(mesh.point_data["force"][:5], forces)
        assert_allclose(mesh.cell_data["burgers"][0][1], [-0.5, 0.5, 0.5])
        for arguments in (POINTS, GRID, SHEARED_GRID):
            path, points, stress = self.result(arguments, "vtk")
            mesh = meshio.read(path)
            assert_allclose(mesh.points, points, atol=1e-12)
            assert_allclose(mesh.point_data["stress"].reshape(-1, 9), stress[:, TENSOR_ORDER])

    def test_vtk(self) -> None:
        vtk = self.module("vtk")
        to_array = self.module("vtk.util.numpy_support").vtk_to_numpy

        def opened(path: str) -> Any:
            is_legacy = path.endswith(".vtk")
            reader = vtk.vtkDataSetReader() if is_legacy else vtk.vtkXMLGenericDataObjectReader()
            reader.SetFileName(path)
            reader.Update()
            return reader.GetOutput()

        for ending in ("vtk", "vtp"):
            path, _, forces = self.result(FORCES, ending)
            lines = opened(path)
            types = [lines.GetCellType(i) for i in range(lines.GetNumberOfCells())]
            self.assertEqual([t for t in types if t != vtk.VTK_VERTEX], [vtk.VTK_LINE] * 5)
            assert_allclose(to_array(lines.GetPointData().GetArray("force"))[:5], forces)
            assert_allclose(to_array(lines.GetCellData().GetArray("burgers"))[-4], [-0.5, 0.5, 0.5])
        for arguments in (POINTS, GRID, SHEARED_GRID):
            path, _, stress = self.result(arguments, "vtk")
            found = to_array(opened(path).GetPointData().GetArray("stress"))
            assert_allclose(found, stress[:, TENSOR_ORDER])
        for arguments, ending in ((GRID, "vti"), (SHEARED_GRID, "vts")):
            path, points, stress = self.result(arguments, ending)
            centres = vtk.vtkCellCenters()
            centres.SetInputData(opened(path))
            centres.Update()
            found = centres.GetOutput()
            assert_allclose(to_array(found.GetPoints().GetData()), points, atol=1e-5)
            assert_allclose(to_array(found.GetPointData().GetArray("stress")), stress[:, XML_ORDER])

    def test_ovito(self) -> None:
        import_file = self.module("ovito.io").import_file
        for arguments in (FORCES, POINTS):
            path, _, values = self.result(arguments, "vtk")
            (mesh,) = import_file(path).compute().triangle_meshes.values()
            self.assertEqual(mesh.face_count, len(values))
        for arguments, name, order in ((FORCES, "force", [0, 1, 2]), (POINTS, "stress", XML_ORDER)):
            path, positions, values = self.result(arguments, "vtp")
            particles = import_file(path).compute().particles
            assert_allclose(particles.positions, positions)
            assert_allclose(particles[name], values[:, order])
        for arguments, ending in ((GRID, "vti"), (GRID, "vts"), (SHEARED_GRID, "vts")):
            path, points, stress = self.result(arguments, ending)
            (grid,) = import_file(path).compute().grids.values()
            assert_allclose(grid["stress"], stress[:, XML_ORDER])
            assert_allclose(grid.domain[...] @ [1 / 6, 1 / 4, 1 / 4, 1], points[0])


if __name__ == "__main__":
    unittest.main()
