// The size of the nodal forces, found without knowing the nodes.
//
// A host may give bare segments, and a node's segments may be on several ranks. But ends that meet
// have the same position, so a hash of it names the node. Adding each end's force to a bucket, with
// a sign, both picked by that hash, keeps the sum of squares over nodes on average (Alon, Matias
// and Szegedy, 1996).
#pragma once

#include "core/field/end_stress.hpp"
#include "core/geometry/lattice.hpp"
#include "core/plugins/services.hpp"

namespace ddforce {

/// The same for all periodic images of a point, whatever their rounding errors, all but rarely.
std::uint64_t node_name(const Lattice& lattice, Vec3 position);

/// The root of the sum over all ranks' nodes of their squared forces, within some 5 %. Collective.
double nodal_force_norm(Services& services, const Lattice& lattice,
                        std::span<const Segment> segments, std::span<const EndStress> stress);

}  // namespace ddforce
