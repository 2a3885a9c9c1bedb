// The segments of a network as they were when it was frozen.
//
// Nearness is judged between these anchors, once. Whatever the segments do afterwards, each part of
// one belongs to an anchor, and two parts are near if their anchors are. So no pair is ever lost or
// counted twice.
#pragma once

#include "core/network/network.hpp"
#include "core/pairs/partners.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

struct FrozenLimits {
  double near_radius;  ///< between the enclosing spheres of two anchors
  double max_move;     ///< of a part from its anchor
};

struct Anchors {
  /// Collective.
  Anchors(Services& services, const Units& network_units, std::span<const Segment> segments,
          FrozenLimits frozen_limits);

  /// This rank's anchors are numbered in the order of the tree. Ghosts follow them.
  Index own_count() const { return std::ssize(tree.segments()); }
  const Segment& operator[](Index own) const { return tree.segments()[own]; }

  Units units;
  FrozenLimits limits;
  SegmentTree tree;
  Partners near;                    ///< of each own anchor
  Parcels<Index> wanted_elsewhere;  ///< the own anchors that are ghosts on each other rank
};

}  // namespace ddforce
