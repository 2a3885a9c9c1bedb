"""A shallow loop glides out through a free surface. With a file name, it draws the loop there."""

import sys

import numpy as np
from numpy.typing import NDArray

import ddforce

RADIUS, NODES, STEP = 200.0, 48, 0.8  # the step is the farthest that a node may move
BURGERS = np.array([1.0, 0, 0])
DIP = np.array([0, np.sqrt(0.5), np.sqrt(0.5)])  # with b, it spans the glide plane


def area_inside(points: NDArray[np.float64]) -> float:
    """What the loop still encloses below the surface."""
    widths = np.roll(points[:, 0], -1) - np.roll(points[:, 0], 1)
    return abs(float(widths @ np.minimum(points[:, 1], 0))) / 2


# The loop is kept in the coordinates of its plane, whose second one is zero at the surface.
plane = np.array([BURGERS, DIP])
angles = np.linspace(0, 2 * np.pi, NODES, endpoint=False)
loop = RADIUS * np.column_stack([np.cos(angles), np.sin(angles) - 1.02])
links = np.column_stack([np.arange(NODES), np.roll(np.arange(NODES), -1)])
shapes = [loop]

with ddforce.Context(mu=50e9, nu=0.3, core_radius=2, tol=1e-2, surfaces="z+") as ddf:
    ddf.set_box(4000, origin=[-2000, -2000, -4000], periodic=[True, True, False])
    while area_inside(loop) > 0.02 * RADIUS**2 and len(shapes) < 1000:
        # Nodes may leave the solid: the library clips the segments, and adds the virtual ones.
        ddf.set_network(loop @ plane, links, [BURGERS] * NODES)
        forces = ddf.node_forces() @ plane.T
        loop = loop + STEP * forces / np.linalg.norm(forces, axis=1).max()
        # Spreads the nodes evenly along the loop again.
        closed = np.vstack([loop, loop[:1]])
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(closed, axis=0), axis=1)))
        places = np.linspace(0, along[-1], NODES, endpoint=False)
        loop = np.column_stack([np.interp(places, along, column) for column in closed.T])
        shapes.append(loop)

has_left = loop[:, 1].max() > 0 and loop[:, 1].min() > -0.2 * RADIUS
print(f"the loop {'left the solid' if has_left else 'is still inside'} after {len(shapes)} steps")

if len(sys.argv) > 1:
    from matplotlib import pyplot

    pyplot.figure(figsize=(4.5, 4.2))
    shown = shapes[:: len(shapes) // 9]
    for k, shape in enumerate(shown):
        color = pyplot.colormaps["viridis"](k / len(shown))
        pyplot.plot(*np.vstack([shape, shape[:1]]).T, color=color)
    pyplot.axhspan(0, 50, color="0.9", zorder=3)
    pyplot.text(0, 18, "outside", horizontalalignment="center", zorder=4)
    pyplot.gca().set(aspect="equal", xlabel="along b", ylabel="up the glide plane", ylim=(-420, 50))
    pyplot.savefig(sys.argv[1], dpi=100, bbox_inches="tight")
sys.exit(0 if has_left else 1)
