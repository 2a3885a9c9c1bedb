"""What the library calls back during a call: for its log, its progress, and whether to stop.

Python runs a signal's handler, such as the one that raises KeyboardInterrupt, at the next line of
Python that the main thread reaches. During a call that is the start of a callback, where no `try`
can catch it, and ctypes would only print it. So it is taken from `sys.unraisablehook`, the call is
cancelled, and the exception is raised again once the library has returned.
"""

import ctypes
import logging
import os
import sys
import threading
from collections.abc import Callable

from . import _declarations as c

_LOGGER = logging.getLogger("ddforce")
_LEVELS = {c.DDF_LOG_DEBUG: logging.DEBUG, c.DDF_LOG_INFO: logging.INFO}


class Callbacks:
    """Those of one context. The library hands each of them this object as its `user`."""

    def __init__(self) -> None:
        self.report_progress: Callable[[str, float], object] | None = None
        self.wants_to_stop = False
        self._interruption: BaseException | None = None

    def watch(self, call: Callable[[], int]) -> int:
        """Returns the status of call(), or raises what interrupted it."""
        self.wants_to_stop, self._interruption = False, None
        if threading.current_thread() is not threading.main_thread():
            return call()
        usual_hook = sys.unraisablehook

        def hook(lost: "sys.UnraisableHookArgs") -> None:
            if lost.exc_traceback and lost.exc_traceback.tb_frame.f_globals is globals():
                self.wants_to_stop, self._interruption = True, lost.exc_value
            else:
                usual_hook(lost)

        try:
            sys.unraisablehook = hook
            status = call()
        finally:
            sys.unraisablehook = usual_hook
        if self._interruption is not None:
            raise self._interruption
        return status


def _on_log(_callbacks: Callbacks, level: int, message: bytes) -> None:
    _LOGGER.log(_LEVELS.get(level, logging.WARNING), os.fsdecode(message))


def _on_progress(callbacks: Callbacks, task: bytes, fraction: float) -> None:
    try:
        if callbacks.report_progress is not None:
            callbacks.report_progress(os.fsdecode(task), fraction)
    except Exception:
        _LOGGER.exception("the progress callback failed")


def _on_cancel(callbacks: Callbacks) -> bool:
    return callbacks.wants_to_stop


on_log = ctypes.CFUNCTYPE(None, ctypes.py_object, ctypes.c_int32, ctypes.c_char_p)(_on_log)
on_progress = ctypes.CFUNCTYPE(None, ctypes.py_object, ctypes.c_char_p, ctypes.c_double)(
    _on_progress
)
on_cancel = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.py_object)(_on_cancel)
