// Ghosts: copies of other ranks' segments that are within reach of this rank's targets.
#pragma once

#include "core/geometry/segment_tree.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

/// For each other rank, the places in `sources` of the segments that it needs. All ranks hear only
/// of a few dozen boxes around each one's targets. Collective.
Parcels<Index> select_ghosts(Communicator& ranks, const Lattice& lattice,
                             const SegmentTree& sources, const SegmentTree& targets,
                             const Reach& reach);

/// The rows at those places, ready to be sent.
Parcels<Segment> pack_ghosts(const Parcels<Index>& selection, std::span<const Segment> segments);

}  // namespace ddforce
