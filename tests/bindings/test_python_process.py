"""The Python package as a guest in a process: signals, other threads and forks."""

import logging
import multiprocessing
import signal
import sys
import threading
import unittest
from collections.abc import Callable

import numpy as np
from numpy.testing import assert_array_equal
from numpy.typing import NDArray

import ddforce


def triangles(count: int, **options: str) -> ddforce.Context:
    """A context with so many small loops; with the method direct, 100,000 take hours."""
    corners = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 3]])
    p1 = np.random.default_rng(1).uniform(0, 3000, (count, 1, 3)) + corners
    p2 = np.roll(p1, -1, axis=1)
    context = ddforce.Context(mu=1, nu=0.3, core_radius=1, threads=2, **options)
    context.set_segments(p1.reshape(-1, 3), p2.reshape(-1, 3), np.ones((3 * count, 3)))
    return context


def forces(count: int) -> NDArray[np.float64]:
    return triangles(count).segment_forces()[0]


class OnMessage(logging.Handler):
    """Runs an action inside the library's log callback."""

    def __init__(self, test: unittest.TestCase, action: Callable[[], object]) -> None:
        super().__init__()
        self.action = action
        logger = logging.getLogger("ddforce")
        test.addCleanup(logger.setLevel, logger.level)
        test.addCleanup(logger.removeHandler, self)
        logger.setLevel(logging.INFO)
        logger.addHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        self.action()


class Stopping(unittest.TestCase):
    def setUp(self) -> None:
        self.context = triangles(100_000, method="direct")
        self.hook = sys.unraisablehook

    def tearDown(self) -> None:
        self.assertIs(sys.unraisablehook, self.hook)

    def assert_usable(self) -> None:
        logging.getLogger("ddforce").setLevel(logging.WARNING)
        self.context.set_segments([[0, 0, 0]], [[9, 0, 0]], [[1, 1, 0]])
        self.assertGreater(np.abs(self.context.segment_forces()).max(), 0)

    def test_ctrl_c_inside_the_log_callback(self) -> None:
        OnMessage(self, lambda: signal.raise_signal(signal.SIGINT))
        with self.assertRaises(KeyboardInterrupt):
            self.context.segment_forces()
        self.assert_usable()

    def test_a_signal_while_the_library_computes(self) -> None:
        def time_out(*_: object) -> None:
            raise TimeoutError

        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, time_out))
        OnMessage(self, lambda: signal.setitimer(signal.ITIMER_REAL, 0.1))
        with self.assertRaises(TimeoutError):
            self.context.segment_forces()
        self.assert_usable()

    def test_another_thread_cancels(self) -> None:
        OnMessage(self, lambda: threading.Timer(0.1, self.context.cancel).start())
        with self.assertRaises(ddforce.Cancelled):
            self.context.segment_forces()
        self.assert_usable()

    def test_cancelling_between_calls_does_nothing(self) -> None:
        self.context.cancel()
        self.assert_usable()


class Forking(unittest.TestCase):
    def test_a_pool_works_after_a_threaded_evaluation(self) -> None:
        expected = forces(300)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for found in pool.map_async(forces, [300, 300]).get(timeout=120):
                assert_array_equal(found, expected)


if __name__ == "__main__":
    unittest.main()
