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

/// The terms of the force that need no other segment.
struct LocalTerms {
  const Options& options;
  int parts;  ///< of which DDF_PART_CORE and DDF_PART_APPLIED count
  /// One for each segment, or none for the option "core_energy".
  std::span<const double> core_energies;
};

/// `stress` is the elastic one along each segment, and may be empty for none.
void find_end_forces(const Team& team, const Kernel& kernel, const Units& units,
                     const LocalTerms& local, std::span<const Segment> segments,
                     std::span<const EndStress> stress, Buffer<EndForces>& forces);

/// The same, into as many rows as there are segments.
void write_end_forces(const Team& team, const Kernel& kernel, const Units& units,
                      const LocalTerms& local, std::span<const Segment> segments,
                      std::span<const EndStress> stress, std::span<EndForces> forces);

/// Throws, naming the row, unless all are finite.
void check_core_energies(std::span<const double> energies);

}  // namespace ddforce
