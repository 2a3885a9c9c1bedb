"""Elastic forces on dislocation segments: the ddforce library on NumPy arrays."""

from ._context import REST, Context, Energy, Part, Trial
from ._files import Box, Network, ReadWarning, read, read_control, read_points
from ._library import Cancelled, Error, MovedTooFar, Status, version

__all__ = [
    "REST",
    "Box",
    "Cancelled",
    "Context",
    "Energy",
    "Error",
    "MovedTooFar",
    "Network",
    "Part",
    "ReadWarning",
    "Status",
    "Trial",
    "read",
    "read_control",
    "read_points",
    "version",
]
