"""Installs and packs the build, moves it out of the checkout, and uses it from there."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Callable, Iterable
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["DDFORCE_BUILD"])
LIBDIR = os.environ["DDFORCE_LIBDIR"]
CMAKE = Path(os.environ["CMAKE"])

# Open MPI's leave to start two ranks as root, and on a machine of one core.
ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMP_NUM_THREADS": "1",
}


Test = Callable[["Installed"], None]


def needs(*names: str, modules: Iterable[str] = ()) -> Callable[[Test], Test]:
    """Skips a test unless these programs and Python modules are there."""
    missing = [name for name in names if not shutil.which(name)]
    missing += [name for name in modules if not importlib.util.find_spec(name)]
    return unittest.skipIf(missing, f"needs {', '.join(missing)}")


def snippet(page: str, language: str, holding: str) -> str:
    """The first block of code in a page of the manual that holds this text."""
    text = (SOURCE / "docs" / f"{page}.md").read_text()
    blocks: list[str] = re.findall(f"```{language}\n(.*?)```", text, re.S)
    return next(block for block in blocks if holding in block)


class Installed(unittest.TestCase):
    work: Path
    prefix: Path
    examples: Path

    @classmethod
    def run_tool(cls, *command: str | Path, **variables: str | Path) -> str:
        environment = ENVIRONMENT | {name: str(value) for name, value in variables.items()}
        result = subprocess.run(
            command, cwd=cls.work, env=environment, text=True, capture_output=True
        )
        if result.returncode != 0:
            said = result.stdout + result.stderr
            raise AssertionError(f"{command} ended with status {result.returncode}:\n{said}")
        return result.stdout

    @classmethod
    def setUpClass(cls) -> None:
        cls.work = Path(tempfile.mkdtemp(prefix="ddforce-install-")).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.work)
        cls.run_tool(CMAKE, "--install", BUILD, "--prefix", cls.work / "first")
        cls.prefix = (cls.work / "first").rename(cls.work / "moved")
        cls.examples = cls.prefix / "share/ddforce/examples"

    def assert_serves(self, prefix: Path, **variables: Path) -> None:
        """The command there loads the plugins there, and computes forces."""
        command = prefix / "bin/ddforce"
        plugins = self.run_tool(command, "plugins", **variables)
        self.assertIn(str(prefix), plugins)
        self.assertNotIn(str(BUILD), plugins)
        generate = ["generate", "loops", "--segments", "60", "--output", "loops.data"]
        self.run_tool(command, *generate, **variables)
        material = ["--mu", "1", "--nu", "0.3", "--core-radius", "1"]
        output = self.run_tool(command, "forces", "loops.data", *material, **variables)
        rows = [line.split() for line in output.splitlines() if not line.startswith("#")]
        self.assertEqual({len(row) for row in rows}, {7})
        self.assertGreater(max(abs(float(row[4])) for row in rows), 0)

    def test_the_moved_tree_runs(self) -> None:
        self.assert_serves(self.prefix)

    def test_no_package_file_names_the_checkout(self) -> None:
        files = [*self.prefix.rglob("*.cmake"), *self.prefix.rglob("*.pc")]
        self.assertTrue(files)
        for path in files:
            for folder in (SOURCE, BUILD):
                self.assertNotIn(f"{folder}/", path.read_text(), path)

    def test_the_examples_build_with_cmake_and_pass(self) -> None:
        no_mpi = f"-DCMAKE_DISABLE_FIND_PACKAGE_MPI={os.environ['DDFORCE_HAS_MPI'] == '0'}"
        self.run_tool(CMAKE, "-S", self.examples, "-B", "b", no_mpi, CMAKE_PREFIX_PATH=self.prefix)
        self.run_tool(CMAKE, "--build", "b")
        self.run_tool(CMAKE.with_name("ctest"), "--test-dir", "b", "--output-on-failure")
        plugins = self.run_tool(
            self.prefix / "bin/ddforce", "plugins", DDFORCE_PLUGIN_PATH=self.work / "b/plugins"
        )
        self.assertIn("textbook", plugins)
        self.assertIn("lattice", plugins)

    def follow(self, script: str) -> str:
        """Runs commands of the manual as a user would."""
        return self.run_tool(
            "sh",
            "-ec",
            script.replace("PREFIX/lib", f"PREFIX/{LIBDIR}").replace("PREFIX", str(self.prefix)),
            PATH=f"{self.prefix / 'bin'}:{os.environ['PATH']}",
            PKG_CONFIG_PATH=self.prefix / LIBDIR / "pkgconfig",
        )

    def test_the_manuals_first_run(self) -> None:
        self.follow(snippet("install", "sh", "ddforce forces"))
        self.assertGreater(len((self.work / "forces.txt").read_text().splitlines()), 500)

    @needs("pkg-config")
    def test_the_manuals_c_program(self) -> None:
        (self.work / "host.c").write_text(snippet("c-api", "c", "main"))
        self.assertIn("force on", self.follow(snippet("install", "sh", "host.c") + "./a.out"))

    @needs("pkg-config", "gfortran")
    def test_the_manuals_fortran_program(self) -> None:
        (self.work / "triangle.f90").write_text(snippet("fortran", "fortran", "program"))
        self.assertIn("force on", self.follow(snippet("fortran", "sh", "gfortran") + "./a.out"))

    def run_python_example(self, packages: Path) -> None:
        paths = {"PYTHONPATH": packages}
        if not (packages.is_relative_to(self.prefix) and LIBDIR in ("lib", "lib64")):
            paths["LD_LIBRARY_PATH"] = self.prefix / LIBDIR  # else the package finds the library
        example = self.examples / "loop_stress.py"
        self.assertIn("stress", self.run_tool(sys.executable, example, **paths))
        example = self.examples / "tilt_boundary.py"
        self.assertIn("misorientation", self.run_tool(sys.executable, example, **paths))
        example = self.examples / "escaping_loop.py"
        self.assertIn("left the solid", self.run_tool(sys.executable, example, **paths))
        manual = snippet("python", "python", "import")
        self.assertIn("force on", self.run_tool(sys.executable, "-c", manual, **paths))
        self.run_tool(self.prefix / "bin/ddforce", "generate", "single-loop", "-o", "loop.data")
        reading = "import ddforce; print(len(ddforce.read('loop.data').links))"
        self.assertEqual(self.run_tool(sys.executable, "-c", reading, **paths), "3\n")

    @needs(modules=["numpy"])
    def test_the_python_example_passes(self) -> None:
        self.run_python_example(self.prefix / "share/ddforce/python")

    @needs(modules=["numpy", "pip", "scikit_build_core"])
    def test_pip_installs_the_package_without_the_library(self) -> None:
        offline = ["--no-index", "--no-deps", "--no-build-isolation"]
        thin = "--config-settings=wheel.cmake=false"
        self.run_tool(sys.executable, "-m", "pip", "install", *offline, thin, "-t", "site", SOURCE)
        self.assertTrue((self.work / "site/ddforce/py.typed").exists())
        self.assertFalse((self.work / "site/bin/ddforce").exists())
        self.run_python_example(self.work / "site")

    @needs(modules=["numpy", "matplotlib"])
    def test_the_tutorial_gives_what_it_shows(self) -> None:
        self.run_tool(
            sys.executable,
            Path(__file__).with_name("follow_tutorial.py"),
            SOURCE / "docs/tutorial.md",
            PATH=f"{self.prefix / 'bin'}:{os.environ['PATH']}",
            PYTHONPATH=self.prefix / "share/ddforce/python",
            LD_LIBRARY_PATH=self.prefix / LIBDIR,
        )

    @needs("dpkg-query", modules=["auditwheel", "numpy", "pip", "scikit_build_core", "wheel"])
    def test_the_wheel_carries_its_libraries_and_the_command(self) -> None:
        packer = SOURCE / "tools/wheel/pack.py"
        wheel = self.run_tool(sys.executable, packer, BUILD, "wheel").strip()
        self.assertIn("-py3-none-manylinux_", wheel)
        site = self.work / "from-wheel"
        self.run_tool(
            sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "-t", site, wheel
        )
        package = site / "ddforce"

        def modules(folder: Path) -> set[Path]:
            return {path.relative_to(folder) for path in (folder / "ddforce").rglob("*.so")}

        self.assertEqual(modules(package / "lib"), modules(self.prefix / LIBDIR))
        for binary in [package / "bin/ddforce", *package.rglob("*.so*")]:
            for name, path in re.findall(r"(\S+) => (\S+)", self.run_tool("ldd", binary)):
                if not path.startswith(str(site)):
                    self.assertRegex(name, r"^lib(c|m|gcc_s|stdc\+\+)\.so", binary)

        (licences,) = site.glob("ddforce-*.dist-info/licenses")
        for name in ("fftw3", "boost", "gcc", "spdlog", "common-licenses/GPL"):
            self.assertTrue(list(licences.glob(f"{name}*")), name)

        self.assert_serves(site, PYTHONPATH=site)
        with self.assertRaisesRegex(AssertionError, "status 2"):
            self.run_tool(site / "bin/ddforce", "forces", "missing.data", PYTHONPATH=site)
        manual = snippet("python", "python", "import") + "print(open('/proc/self/maps').read())"
        output = self.run_tool(sys.executable, "-c", manual, PYTHONPATH=site)
        self.assertIn("force on", output)
        self.assertIn(str(package / "lib/libddforce.so.1"), output)

    def pack(self, generator: str, pattern: str) -> Path:
        config = BUILD / "CPackConfig.cmake"
        self.run_tool(CMAKE.with_name("cpack"), "--config", config, "-G", generator, "-B", "packed")
        (package,) = (self.work / "packed").glob(pattern)
        return package

    def test_the_tarball_runs(self) -> None:
        shutil.unpack_archive(self.pack("TGZ", "*.tar.gz"), self.work / "untarred")
        (prefix,) = (self.work / "untarred").iterdir()
        self.assert_serves(prefix)

    @needs("dpkg-shlibdeps", "file")
    def test_the_debian_package_runs_and_names_its_dependencies(self) -> None:
        package = self.pack("DEB", "*.deb")
        depends = self.run_tool("dpkg-deb", "--field", package, "Depends")
        self.assertIn("libstdc++6", depends)
        self.assertNotIn("mpi", depends)
        self.run_tool("dpkg-deb", "--extract", package, "debian")
        self.assert_serves(self.work / "debian/usr")


if __name__ == "__main__":
    unittest.main(verbosity=2)
