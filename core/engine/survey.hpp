// What the plan needs to know of the segments of all ranks. None of it depends on how they are
// shared, so any number of ranks makes the same plan.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/plugins/services.hpp"

namespace ddforce {

struct Survey {
  /// Collective.
  static Survey take(Services& services, const Lattice& lattice, std::span<const Segment> segments);

  /// sqrt(volume / length). Along an open axis the network counts as no thinner than it is wide.
  double line_spacing(const Lattice& lattice) const;
  /// The force on a node from a line one spacing away: the scale of errors where forces cancel.
  double force_floor(const Lattice& lattice) const;

  double count = 0;
  double length = 0;
  double longest = 0;
  /// The square of the mean square root: a mean that a few long segments do not sway.
  double typical_length = 0;
  double burgers_squared = 0;  ///< the mean
  Bounds bounds;               ///< in the lattice's coordinates
};

/// For each level of the tree, the mean number of sources that share a target's cell.
using Crowding = std::array<double, kMaxLevel + 1>;

/// Estimates it from the middles of a few thousand segments. Collective.
Crowding measure_crowding(Services& services, const RootCell& root,
                          std::span<const Segment> sources, std::span<const Segment> targets);

/// The size of the cells that hold `count` sources around a target; at most the root's.
double size_holding(const Crowding& crowding, const RootCell& root, double count);

}  // namespace ddforce
