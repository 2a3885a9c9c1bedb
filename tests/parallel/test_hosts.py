"""Whole processes with no MPI, with each MPI, and with one that ddforce has no module for."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import NamedTuple

LIBRARY = Path(os.environ["DDFORCE_LIBRARY"])
COMMAND = Path(os.environ["DDFORCE_COMMAND"])
HOST = [sys.executable, "-B", str(Path(__file__).with_name("python_host.py"))]
TITLES = {"openmpi": "Open MPI", "mpich": "MPICH", "other": "another MPI"}


class Mpi(NamedTuple):
    family: str
    library: str
    launcher: str


MPIS = [Mpi(*entry.split(",")) for entry in os.environ["DDFORCE_MPIS"].split()]


def run(*command: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    return subprocess.run(
        command, env=environment | variables, text=True, capture_output=True, timeout=120
    )


class Hosts(unittest.TestCase):
    def steps(self, *command: str | Path, **variables: str) -> dict[str, str]:
        """What the host said at each step; its ranks must agree."""
        result = run(*command, **variables)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        said = {tuple(line.split(" ", 1)) for line in result.stdout.splitlines()}
        steps = {step: outcome for step, outcome in said}
        self.assertEqual(len(steps), len(said), result.stdout)
        return steps

    def copy_without(self, *families: str) -> Path:
        """The folder of a copy of the library that lacks these modules."""
        folder = Path(tempfile.mkdtemp(prefix="ddforce-mpi-"))
        self.addCleanup(shutil.rmtree, folder)
        shutil.copy(LIBRARY, folder / "libddforce.so.1")
        lacking = shutil.ignore_patterns(*(f"{family}.so" for family in families))
        shutil.copytree(LIBRARY.parent / "ddforce", folder / "ddforce", ignore=lacking)
        return folder

    def test_nothing_links_mpi(self) -> None:
        for path in (LIBRARY, COMMAND, *(LIBRARY.parent / "ddforce").rglob("*.so")):
            needed = run("ldd", path).stdout
            self.assertNotRegex(needed, r"\blibmpi", path)
        self.assertIn("libddforce", run("ldd", COMMAND).stdout)

    def test_a_serial_host_loads_no_mpi(self) -> None:
        steps = self.steps(*HOST, "serial")
        self.assertRegex(steps["communicator"], "MPI is not running|built without MPI")
        self.assertEqual(steps["loaded"], "False")

    def test_each_mpi_serves_between_its_start_and_its_end(self) -> None:
        alone = float(self.steps(*HOST, "serial")["evaluate"].split()[0])
        for mpi in MPIS:
            with self.subTest(mpi.family):
                steps = self.steps(mpi.launcher, "-n", "2", *HOST, "life_cycle", mpi.library)
                self.assertIn("MPI is not running", steps["early"])
                self.assertAlmostEqual(float(steps["evaluate"].split()[0]) / alone, 2, 5)
                self.assertIn("MPI is not running", steps["late"])

    def test_mpi_thread_single_means_one_thread(self) -> None:
        for mpi in MPIS:
            with self.subTest(mpi.family):
                host = [mpi.launcher, "-n", "2", *HOST, "single_thread", mpi.library]
                steps = self.steps(*host, OMP_NUM_THREADS="2")
                self.assertIn("threads=1", steps["default"])
                self.assertRegex(steps["two"], "refused.*MPI_THREAD_SINGLE")

    def test_an_mpi_without_a_module_is_refused_by_name(self) -> None:
        for mpi in MPIS:
            others = [TITLES[other.family] for other in MPIS if other != mpi]
            built = f"built for {others[0]}" if others else "built without MPI"
            folder = self.copy_without(mpi.family)
            launch = [mpi.launcher, "-n", "2"]
            with self.subTest(mpi.family):
                library = str(folder / "libddforce.so.1")
                steps = self.steps(
                    *launch, *HOST, "life_cycle", mpi.library, DDFORCE_LIBRARY=library
                )
                self.assertRegex(steps["communicator"], f"host runs {TITLES[mpi.family]}.*{built}")

                refused = run(*launch, COMMAND, "plugins", LD_LIBRARY_PATH=str(folder))
                self.assertEqual(refused.returncode, 2)
                self.assertRegex(refused.stderr, f"{built}.*--no-mpi")

    def test_the_command_does_not_take_the_place_of_the_rank_that_runs_it(self) -> None:
        for mpi in MPIS:
            with self.subTest(mpi.family):
                host = [mpi.launcher, "-n", "2", *HOST, "child", mpi.library, str(COMMAND)]
                sample = ["generate", "single-loop", "-o", os.devnull]
                refused = run(*host, *sample)
                self.assertEqual(refused.stdout, "status 2\n" * 2)
                self.assertIn("--no-mpi", refused.stderr)
                self.assertEqual(self.steps(*host, *sample, "--no-mpi"), {"status": "0"})

    def test_the_default_threads_are_a_share_unless_openmp_is_told(self) -> None:
        def threads(*prefix: str, **variables: str) -> str:
            return self.steps(*prefix, *HOST, "serial", **variables)["evaluate"].split()[1]

        crowded = {"MPI_LOCALNRANKS": "5000"}
        self.assertEqual(threads(**crowded), "threads=1")
        self.assertEqual(threads(OMP_NUM_THREADS="3", **crowded), "threads=3")
        self.assertEqual(threads("taskset", "-c", str(min(os.sched_getaffinity(0)))), "threads=1")

    def test_the_default_memory_limit_is_a_share(self) -> None:
        def limit(**variables: str) -> int:
            refusal = self.steps(*HOST, "memory", OPENBLAS_NUM_THREADS="1", **variables)["evaluate"]
            return int(refusal.split("memory_limit is ")[1].split()[0])

        self.assertLessEqual(limit(), 1 << 30)
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
        self.assertLessEqual(limit(OMPI_COMM_WORLD_LOCAL_SIZE="1000"), machine / 2000)


if __name__ == "__main__":
    unittest.main(verbosity=2)
