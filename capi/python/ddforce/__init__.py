"""Elastic forces on dislocation segments: the ddforce library on NumPy arrays."""

from ._context import Context, Part
from ._library import Error, MovedTooFar, Status, version

__all__ = ["Context", "Error", "MovedTooFar", "Part", "Status", "version"]
