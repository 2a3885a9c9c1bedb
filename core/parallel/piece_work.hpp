// Sharing pieces by what they cost, which grows with the number of their neighbours.
#pragma once

#include <optional>

#include "core/geometry/root_cell.hpp"
#include "core/geometry/segment_tree.hpp"
#include "core/parallel/partition.hpp"

namespace ddforce {

/// The work for one target piece, in the unit of the plugins' costs.
struct PieceCosts {
  Reach close;
  double close_pair;       ///< for each source piece within that reach
  double cutoff = 0;       ///< of a split kernel
  double cutoff_pair = 0;  ///< for each source piece within that
  double piece = 0;        ///< whatever its neighbours

  /// Beyond this a source costs nothing.
  Reach reach() const {
    return {std::max(close.gap, cutoff), close.target_lengths, close.source_lengths};
  }
};

/// A rank's targets, and all the sources within their reach.
struct Neighbourhood {
  const Lattice& lattice;
  const RootCell& root;
  const SegmentTree& targets;
  std::array<const SegmentTree*, 2> sources;  ///< its own, and ghosts
};

/// Counts the neighbours of a sample of the targets. Returns a partition into equal work, unless
/// the present one is good enough. Collective.
std::optional<Partition> partition_by_work(Communicator& ranks, const Team& team,
                                           const Neighbourhood& here, const PieceCosts& costs);

}  // namespace ddforce
