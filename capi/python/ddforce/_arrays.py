"""Turns arguments into what the C functions read, and refuses what they would misread."""

import ctypes
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]


def _shaped(name: str, array: NDArray[Any], rows: int | None, row: tuple[int, ...]) -> NDArray[Any]:
    if array.shape == (0,):
        array = array.reshape(0, *row)
    if array.ndim == 0 or array.shape[1:] != row or rows not in (None, len(array)):
        expected = ", ".join(str(n) for n in ("n" if rows is None else rows, *row))
        raise ValueError(f"expected {name} of shape ({expected}), but got {array.shape}")
    return array


def reals(name: str, values: ArrayLike, rows: int | None = None, *row: int) -> Reals:
    """Rows of the shape `row`, by default vectors; any number of them if `rows` is None."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"expected {name} of real numbers, but got {array.dtype}")
    return np.require(_shaped(name, array, rows, row or (3,)), np.float64, ["C", "A"])


def column(name: str, values: ArrayLike, rows: int | None = None) -> Reals:
    """One real for each row."""
    if np.ndim(values) != 1:
        raise ValueError(f"expected {name} of shape ({rows or 'n'},), but got {np.shape(values)}")
    return reals(name, np.reshape(values, (-1, 1)), rows, 1).ravel()


def indices(name: str, values: ArrayLike, *row: int) -> Indices:
    array = np.asarray(values)
    if array.size > 0 and array.dtype.kind not in "iu":
        raise TypeError(f"expected {name} of integers, but got {array.dtype}")
    return np.require(_shaped(name, array, None, row), np.int64, ["C", "A"])


def to_c(argument: object) -> object:
    if isinstance(argument, np.ndarray):
        element = np.ctypeslib.as_ctypes_type(argument.dtype)
        return argument.ctypes.data_as(ctypes.POINTER(element))
    if isinstance(argument, (str, os.PathLike)):
        text = os.fsencode(argument)
        if b"\0" in text:
            raise ValueError(f"expected text without a null character, but got {argument!r}")
        return text
    if isinstance(argument, int) and not -(2**63) <= argument < 2**63:
        raise OverflowError(f"expected an integer of 64 bits, but got {argument}")
    return argument
