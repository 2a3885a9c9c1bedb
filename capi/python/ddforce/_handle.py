"""A ddf_context's lifetime, calls, options and callbacks."""

import ctypes
import os
import weakref
from collections.abc import Callable
from typing import Any, NoReturn, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _declarations as c
from ._arrays import reals, to_c
from ._callbacks import Callbacks, on_cancel, on_log, on_progress
from ._library import Cancelled, Error, MovedTooFar, Status, library

Value = ArrayLike | os.PathLike[str] | None
_Self = TypeVar("_Self")

_ERRORS: dict[int, type[Error]] = {Status.MOVED_TOO_FAR: MovedTooFar, Status.CANCELLED: Cancelled}


class Communicator(Protocol):
    """Such as mpi4py's."""

    def py2f(self) -> int: ...


class Handle:
    """What a Context is besides its network."""

    def __init__(self, **options: Value) -> None:
        self._handle = ctypes.c_void_p()
        status = library().ddf_create(self._handle)
        if status != c.DDF_OK:
            raise Error("cannot create a context", status)
        self._callbacks = Callbacks()
        self._destroy = weakref.finalize(self, _destroy, self._handle, self._callbacks)
        self._listen("set_log_callback", on_log)
        self._listen("set_cancel_callback", on_cancel)
        for name, value in options.items():
            self[name] = value

    def close(self) -> None:
        """Frees the context now. With a communicator, every rank calls it."""
        self._destroy()

    def cancel(self) -> None:
        """From another thread or a callback: makes the call in progress raise Cancelled."""
        self._callbacks.wants_to_stop = True

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a ddforce.Context cannot be copied or pickled")

    def _call(self, name: str, *arguments: object) -> None:
        if not self._destroy.alive:
            raise ValueError("the context is closed")
        function = getattr(library(), "ddf_" + name)
        status = self._callbacks.watch(lambda: function(self._handle, *map(to_c, arguments)))
        if status != c.DDF_OK:
            message = os.fsdecode(library().ddf_message(self._handle))
            raise _ERRORS.get(status, Error)(message, status)

    def _listen(self, name: str, callback: object) -> None:
        self._call(name, callback, id(self._callbacks))

    def _text(self, name: str, *arguments: object) -> str:
        text = ctypes.c_char_p()
        self._call(name, *arguments, text)
        return os.fsdecode(text.value or b"")

    # ---- Options, results and plugins ----

    def __setitem__(self, name: str, value: Value) -> None:
        """Sets an option; None puts it back to its default."""
        if value is None:
            self._call("unset", name)
        elif isinstance(value, (str, os.PathLike)):
            self._call("set_string", name, value)
        elif isinstance(value, (int, np.integer)):
            self._call("set_int", name, int(value))
        else:
            numbers = reals(name, np.reshape(value, (-1, 1)), None, 1)
            if np.ndim(value) == 0:
                self._call("set_real", name, numbers.item())
            else:
                self._call("set_reals", name, len(numbers), numbers)

    def __delitem__(self, name: str) -> None:
        self[name] = None

    def __getitem__(self, name: str) -> Any:
        """An option or a result, as an int, a float, an array or a string."""
        text = self._text("get_string", name)
        kind = next(r[1] for r in self.listing("results") + self.listing("options") if r[0] == name)
        if kind == "reals":
            count = ctypes.c_int64()
            self._call("get_reals", name, 0, None, count)
            values = np.empty(count.value)
            self._call("get_reals", name, len(values), values, count)
            return values
        if kind in ("int", "real"):
            number = ctypes.c_int64() if kind == "int" else ctypes.c_double()
            self._call("get_int" if kind == "int" else "get_real", name, number)
            return number.value
        return text

    def listing(self, topic: str) -> list[list[str]]:
        """The rows of "options", "results", "plugins", "fields", "tables" or "simd"."""
        return rows_of(self._text("list", topic))

    def load_plugin(self, path: str | os.PathLike[str]) -> str:
        """Loads a plugin, and returns its name."""
        return self._text("load_plugin", path)

    def set_progress(self, report: Callable[[str, float], object] | None) -> None:
        """Has report(task, fraction) called during long work. It may only cancel the context."""
        self._listen("set_progress_callback", None if report is None else on_progress)
        self._callbacks.report_progress = report

    def set_communicator(self, communicator: Communicator | int) -> None:
        """Shares the work among the ranks of a communicator, or of its Fortran handle."""
        handle = communicator if isinstance(communicator, int) else communicator.py2f()
        self._call("set_communicator", handle)


def _destroy(handle: ctypes.c_void_p, _alive_until_now: Callbacks) -> None:
    library().ddf_destroy(handle)


def rows_of(listing: str) -> list[list[str]]:
    """Not by splitlines, which also splits at characters that a path may hold."""
    return [line.split("\t") for line in listing.split("\n")[:-1]]
