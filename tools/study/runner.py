"""Runs the ddforce command on one core, and measures its error and CPU time."""

import json
import math
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Words = tuple[str | float | Path, ...]
Values = list[list[float]]

# Enough repeats that their CPU time stands out from that of starting the command.
TIMING_SECONDS = 0.25


class Refusal(Exception):
    """The command declined its options, such as an order or a tolerance out of reach."""


@dataclass(frozen=True)
class Run:
    values: Values  # the force or the stress of each row
    report: dict[str, Any]
    cpu_seconds: float
    wall_seconds: float

    def error(self, exact: "Run") -> float:
        """In the 2-norm over all rows, relative."""
        pairs = zip(self.values, exact.values, strict=True)
        miss = math.hypot(*(math.dist(got, expected) for got, expected in pairs))
        return miss / math.hypot(*(math.hypot(*row) for row in exact.values))

    def cpu_share(self, phase: str) -> float:
        """The reported time of a phase, less the share that the process spent waiting."""
        return float(self.report["time"][phase]) * min(1, self.cpu_seconds / self.wall_seconds)


class Runner:
    """Keeps its files, the table cache included, in a scratch folder."""

    def __init__(self, command: Path, scratch: Path) -> None:
        self.command = command
        self.scratch = scratch

    @staticmethod
    def cpu_seconds() -> float:
        """Of all runs so far."""
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def call(self, *words: str | float | Path) -> None:
        done = subprocess.run([self.command, *map(str, words)], capture_output=True, text=True)
        if done.returncode == 2:
            raise Refusal(done.stderr.strip())
        if done.returncode != 0:
            raise RuntimeError(f"{done.args} ended with {done.returncode}: {done.stderr.strip()}")

    def generate(self, kind: str, segments: int) -> Path:
        path = self.scratch / f"{kind}-{segments}.data"
        if not path.exists():
            self.call("generate", kind, "--segments", segments, "--output", path)
        return path

    def points(self, name: str, points: Values) -> Path:
        path = self.scratch / f"{name}.points"
        path.write_text("".join(f"{x} {y} {z}\n" for x, y, z in points))
        return path

    def run(self, words: Words, *, cached: bool = True) -> Run:
        """`words` start with `forces` or `stress`."""
        output, report = self.scratch / "output.txt", self.scratch / "report.json"
        cache = self.scratch / "cache" if cached else "none"
        files = ("--output", output, "--report", report, "--set", f"cache_dir={cache}")
        cpu, wall = self.cpu_seconds(), time.perf_counter()
        self.call(*words, *files, "--threads", 1)
        cpu, wall = self.cpu_seconds() - cpu, time.perf_counter() - wall
        columns = 3 if words[0] == "forces" else 6
        lines = [line for line in output.read_text().splitlines() if not line.startswith("#")]
        values = [[float(word) for word in line.split()[-columns:]] for line in lines]
        return Run(values, json.loads(report.read_text()), cpu, wall)

    def time(self, words: Words) -> tuple[Run, float]:
        """A run, and the CPU seconds of one evaluation without files and tables."""
        once = self.run(words)
        guess = once.cpu_share("total") - once.cpu_share("tables")
        if guess > 4 * TIMING_SECONDS:
            return once, guess
        if once.cpu_share("tables") > 0.02 * TIMING_SECONDS:
            once = self.run(words)  # now from the cache, as the repeated run will be
        extra = math.ceil(TIMING_SECONDS / max(guess, 1e-4))
        repeated = self.run((*words, "--repeat", extra + 1))
        return once, (repeated.cpu_seconds - once.cpu_seconds) / extra
