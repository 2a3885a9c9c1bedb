"""The stress along the axis of a circular prismatic loop, against its closed form."""

import sys

import numpy as np

import ddforce

MU, NU, RADIUS, NODES = 50e9, 0.3, 1000.0, 256

angles = np.linspace(0, 2 * np.pi, NODES, endpoint=False)
nodes = RADIUS * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(NODES)])
heights = np.linspace(0, 2 * RADIUS, 5)

with ddforce.Context(mu=MU, nu=NU, core_radius=1, tol=1e-5) as ddf:
    ddf.set_segments(nodes, np.roll(nodes, -1, axis=0), np.tile([0, 0, 1], (NODES, 1)))
    found = ddf.stress(np.outer(heights, [0, 0, 1]))[:, 2]

known = MU * RADIUS**2 * (RADIUS**2 + 4 * heights**2) / (2 * (1 - NU))
known /= (RADIUS**2 + heights**2) ** 2.5
print("# height, stress zz, known")
np.savetxt(sys.stdout, np.column_stack([heights, found, known]), "%12.5g")
sys.exit(0 if np.allclose(found, known, rtol=1e-3) else 1)
