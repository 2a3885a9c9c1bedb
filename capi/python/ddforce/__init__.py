"""Elastic forces on dislocation segments: the ddforce library on NumPy arrays."""

from ._context import Context, Part
from ._files import Box, Network, ReadWarning, read, read_control, read_points
from ._library import Cancelled, Error, MovedTooFar, Status, version

__all__ = [
    "Box",
    "Cancelled",
    "Context",
    "Error",
    "MovedTooFar",
    "Network",
    "Part",
    "ReadWarning",
    "Status",
    "read",
    "read_control",
    "read_points",
    "version",
]
