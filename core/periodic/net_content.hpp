// Whether the energy of one cell is finite, in a box with one or two periodic axes.
//
// From far away a cell is one point source, whose strength is the net Nye tensor N, the sum of
// burgers (x) line. Its images merge into a uniform line or sheet, whose stress may reach so far
// that its energy diverges. The rate at which it does is N : D : N.
//   - Beside a line, the potential falls as D times the logarithm of the distance, where D is K
//   along
//     that line. The energy is finite if the net Burgers vector is zero.
//   - Beside a sheet it falls as D times the distance. The energy is finite if N satisfies Frank's
//     formula: it is zero, or that of a boundary with no distant stress, such as a tilt wall.
#pragma once

#include "core/geometry/lattice.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

/// Throws if the energy of a cell diverges. Collective.
void require_finite_energy(Services& services, const ddf_field& potential, const Lattice& lattice,
                           std::span<const Segment> segments);

}  // namespace ddforce
