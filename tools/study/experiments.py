"""The experiments of Chen, Aubry, Oppelstrup, Arsenlis and Darve. Each yields rows of a table."""

import itertools
import random
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from runner import Refusal, Run, Runner, Words

Row = dict[str, str | float]

METHODS = ("taylor", "spherical", "chebyshev", "lagrange")
ISOTROPIC = "isotropic"
RATIOS = ("0.1", "0.31", "1", "3.16", "10")
LOOP_SEGMENTS = 2940  # 210 loops of 14 segments

ORDERS = {
    "taylor": (1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 20),
    "spherical": (1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28),
    "chebyshev": range(2, 11),
    "lagrange": range(2, 15),
}
TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)
# Of all but the far field: below the errors that are reached, as a crystal's tables grow with it.
CRYSTAL_TOLERANCES = {"single-loop": 1e-7, "loops": 1e-5}
SEGMENTS = (1000, 4000, 16000, 64000, 256000)


def material_words(material: str) -> Words:
    """Isotropic, or cubic with copper's C12 and C44 and that ratio 2 C44 / (C11 - C12)."""
    if material == ISOTROPIC:
        return ("--mu", 1, "--nu", 0.33)
    c12, c44 = 121.4, 75.4
    return ("--stiffness", f"{c12 + 2 * c44 / float(material)},{c12},{c44}")


def materials_and_methods() -> Iterator[tuple[str, tuple[str, ...]]]:
    yield ISOTROPIC, METHODS
    for ratio in RATIOS:
        yield ratio, ("chebyshev", "lagrange")


def describe(run: Run) -> Row:
    return {key: run.report["chosen"][key] for key in ("method", "order", "depth")}


class Study:
    """A curve ends where its method refuses, or once a point takes more than `patience` seconds."""

    def __init__(self, runner: Runner, patience: float) -> None:
        self.runner = runner
        self.patience = patience

    def curve(
        self, steps: Iterable[float], measure: Callable[[float], Row], weight: float = 1
    ) -> Iterator[Row]:
        for step in steps:
            start = self.runner.cpu_seconds()
            try:
                row = measure(step)
            except Refusal as refusal:
                print(f"  refused: {refusal}", file=sys.stderr)
                return
            yield row
            if self.runner.cpu_seconds() - start > weight * self.patience:
                return

    def stress_problems(self) -> Iterator[tuple[str, Words, int]]:
        """The paper's two configurations and their depths. Its far field has no core."""
        draw = partial(random.Random(1).uniform, -2000, 2000)
        for name, segments, points, depth in (
            ("single-loop", 3, [[-1812.0, -1688.0, -1600.0]], 2),
            ("loops", LOOP_SEGMENTS, [[draw(), draw(), draw()] for _ in range(100)], 3),
        ):
            network = self.runner.generate(name, segments)
            options = ("--points", self.runner.points(name, points), "--core-radius", 0.01)
            yield name, ("stress", network, *options, "--periodic", "none"), depth

    def convergence(self) -> Iterator[Row]:
        """Error, table memory and build time against a forced order."""

        def measure(words: Words, exact: Run, order: float) -> Row:
            # The anisotropic kernel's own tables would hide those of the method, so they are kept.
            run = self.runner.run((*words, "--order", order), cached="--stiffness" in words)
            return describe(run) | {
                "error": run.error(exact),
                "table_bytes": run.report["count"]["table_bytes"],
                "table_seconds": run.cpu_share("tables"),
                "far_seconds": run.cpu_share("far"),
            }

        for name, problem, depth in self.stress_problems():
            for material, methods in materials_and_methods():
                tolerance = 1e-12 if material == ISOTROPIC else CRYSTAL_TOLERANCES[name]
                words = (*problem, *material_words(material), "--tol", tolerance)
                exact = self.runner.run((*words, "--method", "direct"))
                for method in methods:
                    forced = (*words, "--method", method, "--depth", depth)
                    for row in self.curve(
                        ORDERS[method], partial(measure, forced, exact), weight=3
                    ):
                        yield {"configuration": name, "material": material} | row

    def forces_on_loops(self, segments: int, periodic: str = "none") -> Words:
        network = self.runner.generate("loops", segments)
        options = ("--core-radius", 3, "--periodic", periodic)
        return ("forces", network, *options, *material_words(ISOTROPIC))

    def efficiency(self) -> Iterator[Row]:
        """Time against error for all forces on the 210 loops, in 8 x 8 x 8 cells."""

        def measure(words: Words, exact: Run, tolerance: float) -> Row:
            run, seconds = self.runner.time((*words, "--tol", tolerance))
            return describe(run) | {"tol": tolerance, "error": run.error(exact), "seconds": seconds}

        words = self.forces_on_loops(LOOP_SEGMENTS)
        exact = self.runner.run((*words, "--method", "direct", "--tol", TOLERANCES[-1] / 30))
        for method in METHODS:
            forced = (*words, "--method", method, "--depth", 3)
            yield from self.curve(TOLERANCES, partial(measure, forced, exact), weight=4)

    def scaling(self) -> Iterator[Row]:
        """Time against the number of segments, with the order and the depth left to ddforce."""

        def measure(periodic: str, options: Words, segments: float) -> Row:
            words = self.forces_on_loops(int(segments), periodic)
            run, seconds = self.runner.time((*words, *options))
            return describe(run) | {"segments": segments, "seconds": seconds}

        open_boxes = itertools.product(["none"], (1e-2, 1e-4, 1e-7), METHODS)
        periodic_boxes = itertools.product(["xyz"], [1e-4], (*METHODS, "ewald"))
        for periodic, tolerance, method in (*open_boxes, *periodic_boxes):
            options = ("--method", method, "--tol", tolerance)
            for row in self.curve(SEGMENTS, partial(measure, periodic, options), weight=2):
                yield {"periodic": periodic, "tol": tolerance, **row}
