// From the stress along segments to the forces on their ends, in the host's units.
#pragma once

#include "core/field/end_stress.hpp"
#include "core/network/network.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

using EndForces = std::array<Vec3, 2>;

/// The factor from the kernel's field to the host's units. A sum of K b dl has the dimension of
/// b length^(degree + 1).
inline double field_unit(const Kernel& kernel, const Units& units) {
  const ddf_field& field = kernel.field();
  return std::pow(kernel.traits().modulus, field.modulus_power) * units.burgers() /
         std::pow(units.length(), -field.degree - 1);
}

/// Adds the DDF_PART_CORE and DDF_PART_APPLIED terms that `parts` asks for.
void find_end_forces(const Services& services, const Kernel& kernel, const Units& units, int parts,
                     std::span<const Segment> segments, std::span<const EndStress> stress,
                     Buffer<EndForces>& forces);

}  // namespace ddforce
