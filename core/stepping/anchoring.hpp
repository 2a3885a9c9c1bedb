// Finds the anchors for segments that are new to a frozen network, or that have moved.
#pragma once

#include "core/stepping/layout.hpp"

namespace ddforce {

enum class Cutting {
  kSparingly,  ///< only until each part is within max_move of an anchor
  kAtOldEnds,  ///< also where the present parts end, so that each stretch of line keeps its anchor
};

/// Appends the parts of a new segment, each on the anchor of the present part that it lies along.
/// Returns false if some of it is farther than max_move from all this rank's anchors.
bool anchor_segment(const Anchors& anchors, const Layout& present, const Segment& whole,
                    Index owner, Cutting cutting, Buffer<Part>& parts);

/// The layout of a network whose segments have moved, without ghosts. With `may_change` they may
/// also be other segments than the present ones. Throws DDF_MOVED_TOO_FAR.
Layout follow_network(const Team& team, const Anchors& anchors, const Layout& present,
                      const NetworkView& network, bool may_change);

}  // namespace ddforce
