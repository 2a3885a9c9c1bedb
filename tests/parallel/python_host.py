"""A host for test_hosts.py. It loads MPI as Python does, with its symbols kept local.

Usage: python_host.py SCENARIO [MPI_LIBRARY]. It prints one line for each step of the scenario.
"""

import ctypes
import os
import resource
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

import ddforce

SINGLE, FUNNELED = 0, 1


class Mpi:
    def __init__(self) -> None:
        self.library = ctypes.CDLL(sys.argv[2], ctypes.RTLD_LOCAL)
        self.world = 0 if hasattr(self.library, "ompi_mpi_comm_world") else 0x44000000

    def start(self, level: int) -> None:
        self.library.MPI_Init_thread(None, None, level, ctypes.byref(ctypes.c_int()))

    def finish(self) -> None:
        self.library.MPI_Finalize()


def say(step: str, work: Callable[[], object]) -> None:
    try:
        outcome = work()
    except ddforce.Error as error:
        outcome = f"refused: {error}"
    os.write(1, f"{step} {outcome}\n".encode())


def evaluate(context: ddforce.Context) -> str:
    """Every rank gives the same triangle, so the stress is proportional to their number."""
    corners = np.array([[0.0, 0, 0], [40, 0, 0], [0, 30, 0]])
    context.set_segments(corners, np.roll(corners, -1, axis=0), np.tile([0.0, 0, 1], (3, 1)))
    stress = context.stress(np.array([[5.0, 5, 9]]))[0, 2]
    return f"{stress:.6e} threads={context['chosen.threads']}"


def make_context(method: str = "direct", **options: int) -> ddforce.Context:
    return ddforce.Context(mu=1, nu=0.3, core_radius=1, tol=1e-6, method=method, **options)


def mpi_is_loaded() -> bool:
    mapped = Path("/proc/self/maps").read_text()
    return "/libmpi" in mapped or "/ddforce/mpi/" in mapped


def serial() -> None:
    context = make_context()
    say("evaluate", lambda: evaluate(context))
    say("communicator", lambda: context.set_communicator(0))
    say("loaded", mpi_is_loaded)


def life_cycle() -> None:
    mpi, context = Mpi(), make_context()
    say("early", lambda: context.set_communicator(mpi.world))
    mpi.start(FUNNELED)
    say("communicator", lambda: context.set_communicator(mpi.world))
    say("evaluate", lambda: evaluate(context))
    mpi.finish()
    say("late", lambda: evaluate(context))
    context.close()


def single_thread() -> None:
    mpi, context = Mpi(), make_context()
    mpi.start(SINGLE)
    context.set_communicator(mpi.world)
    say("default", lambda: evaluate(context))
    context["threads"] = 2
    say("two", lambda: evaluate(context))
    context.close()
    mpi.finish()


def child() -> None:
    """Runs the rest of the arguments from within a running MPI program."""
    mpi = Mpi()
    mpi.start(FUNNELED)
    say("status", lambda: os.spawnv(os.P_WAIT, sys.argv[3], sys.argv[3:]))
    mpi.finish()


def memory() -> None:
    """A method that refuses for lack of memory says what the limit is."""
    resource.setrlimit(resource.RLIMIT_AS, (1 << 31, 1 << 31))
    context = make_context("chebyshev", order=12, depth=2, threads=1)
    say("evaluate", lambda: evaluate(context))


if __name__ == "__main__":
    globals()[sys.argv[1]]()
