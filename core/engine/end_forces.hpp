// From the stress along segments to the forces on their ends, in the host's units.
#pragma once

#include "core/engine/network.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

using EndForces = std::array<Vec3, 2>;

/// The factor from a stress of the plugins to the host's.
inline double stress_unit(const Kernel& kernel, const Units& units) {
  return kernel.traits().modulus * units.burgers() / units.length();
}

/// Adds the DDF_PART_CORE and DDF_PART_APPLIED terms that `parts` asks for.
void find_end_forces(const Services& services, const Kernel& kernel, const Units& units, int parts,
                     std::span<const Segment> segments, std::span<const EndStress> stress,
                     Buffer<EndForces>& forces);

}  // namespace ddforce
