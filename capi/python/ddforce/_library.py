"""Finds and loads the shared library, and names its failures."""

import ctypes
import enum
import functools
import os
from pathlib import Path

from . import _declarations as c

SONAME = "libddforce.so.1"


class Status(enum.IntEnum):
    """Why a call failed."""

    INVALID_ARGUMENT = c.DDF_INVALID_ARGUMENT
    UNKNOWN_NAME = c.DDF_UNKNOWN_NAME
    NOT_READY = c.DDF_NOT_READY
    UNSUPPORTED = c.DDF_UNSUPPORTED
    LIMIT_EXCEEDED = c.DDF_LIMIT_EXCEEDED
    MOVED_TOO_FAR = c.DDF_MOVED_TOO_FAR
    OUT_OF_MEMORY = c.DDF_OUT_OF_MEMORY
    PLUGIN_FAILURE = c.DDF_PLUGIN_FAILURE
    IO_FAILURE = c.DDF_IO_FAILURE
    INTERNAL_ERROR = c.DDF_INTERNAL_ERROR
    CANCELLED = c.DDF_CANCELLED


class Error(RuntimeError):
    """A call failed, and left the context as it was. `status` compares with `Status`."""

    def __init__(self, message: str, status: int = Status.INTERNAL_ERROR) -> None:
        super().__init__(message)
        self.status = status


class MovedTooFar(Error):
    """The frozen far field no longer applies: set the network and freeze it again."""


class Cancelled(Error):
    """The call was stopped by `Context.cancel`, or on another rank."""


def locate(soname: str) -> str:
    """Beside the library that DDFORCE_LIBRARY names, else this package's, else the system's."""
    named = os.environ.get("DDFORCE_LIBRARY")
    if named and soname == SONAME:
        return named
    package = Path(__file__).absolute().parent
    folders = [Path(named).parent] if named else [package / "lib"]
    if not named and package.match("share/ddforce/python/ddforce"):  # installed by CMake
        folders += [package.parents[3] / "lib", package.parents[3] / "lib64"]
    paths = (folder.absolute() / soname for folder in folders)
    return next((str(path) for path in paths if path.exists()), soname)


@functools.cache
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(locate(SONAME))
        for name, (result, *parameters) in c.SIGNATURES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, parameters
    except (OSError, AttributeError) as error:
        raise ImportError(
            f"cannot load the ddforce library ({error}): install it, "
            f"or set DDFORCE_LIBRARY to the path of {SONAME}"
        ) from error
    return loaded


def version() -> str:
    """The library's release, as "major.minor.patch"."""
    return str(library().ddf_version().decode())
