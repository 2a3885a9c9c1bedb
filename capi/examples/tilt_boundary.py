"""The lattice rotation across a low-angle tilt boundary. With a file name, it draws a map there."""

import sys

import numpy as np

import ddforce

SPACING, LENGTH = 50.0, 40.0  # between the edge dislocations, and along them

# One line along z with b along x, in a cell that repeats along y and z, makes an endless wall.
nodes = [[0, 0, z] for z in np.linspace(0, LENGTH, 4, endpoint=False)]
x, y = np.meshgrid(np.linspace(-75, 75, 150), np.linspace(-75, 75, 150))

with ddforce.Context(stiffness=[168e9, 121e9, 75e9], core_radius=1, tol=1e-3) as ddf:
    ddf.set_box([150, SPACING, LENGTH], periodic=[False, True, True])
    ddf.set_network(nodes, [[0, 1], [1, 2], [2, 3], [3, 0]], [[1, 0, 0]] * 4)
    gradient = ddf.gradient(np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)]))

degrees = np.degrees(gradient[:, 1, 0] - gradient[:, 0, 1]).reshape(x.shape) / 2
found, known = abs(degrees[:, -1].mean() - degrees[:, 0].mean()), np.degrees(1 / SPACING)
print(f"misorientation {found:.4f} degrees; b / d is {known:.4f}")

if len(sys.argv) > 1:
    from matplotlib import pyplot

    pyplot.pcolormesh(x, y, degrees, cmap="RdBu_r", vmin=-known, vmax=known)
    pyplot.colorbar(label="rotation about the lines, degrees")
    pyplot.gca().set(aspect="equal", xlabel="x / b", ylabel="y / b")
    pyplot.savefig(sys.argv[1], dpi=120)
sys.exit(0 if abs(found - known) < 0.01 * known else 1)
