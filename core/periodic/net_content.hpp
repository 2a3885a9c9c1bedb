// Whether the energy of one cell is finite, in a box with one or two periodic axes.
//
// From far away a cell is one point source, whose strength is the net Nye tensor N, the sum of
// burgers (x) line. Its energy with the image at R is N : K(R) : N, which falls as 1 / R. So the
// sum over a line or a plane of images diverges, unless that product has no mean over their
// directions.
//   - Along one period this takes a net Burgers vector of zero.
//   - In a plane it is Frank's formula: the lines must form a boundary with no distant stress, as a
//     tilt wall does, or have no net content at all.
#pragma once

#include "core/geometry/lattice.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

/// N as [burgers][line], over the segments of all ranks. Collective.
Tensor net_nye_tensor(Services& services, std::span<const Segment> segments);

/// Throws if the energy of a cell diverges. Collective.
void require_finite_energy(Services& services, const ddf_field& potential, const Lattice& lattice,
                           std::span<const Segment> segments);

}  // namespace ddforce
