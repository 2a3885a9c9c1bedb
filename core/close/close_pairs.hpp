// The pairs of segments that are too close for their Gauss points. Each adds to its target's result
// the exact integral, less the sum over those points.
#pragma once

#include "core/close/pair_engine.hpp"
#include "core/parallel/backlog.hpp"

namespace ddforce {

/// The Gauss points that stand for a segment.
struct PointOrders {
  Index source;
  Index target;
};

class ClosePairs {
 public:
  /// All that another rank needs in order to correct a pair.
  struct Listed {
    Segment target;
    Segment source;
    Vec3 shift;
    std::int32_t block;
    std::int32_t row;  ///< of the target's result, counted from the first that is listed
  };

  ClosePairs(PairEngine& engine, const Lattice& lattice, const SegmentTree& targets,
             const SegmentTree& sources, PointOrders orders, std::span<EndStress> results);

  /// Good for as long as this object is.
  PairLoop loop() const;

  /// Lists the pairs of some whole blocks of the loop, and returns the results that they are for.
  std::span<EndStress> list(Index first_leaf, Index end_leaf, Buffer<Listed>& pairs) const;
  /// Does with any rank's list what its loop would have done, bit for bit.
  void correct(std::span<const Listed> pairs, std::span<EndStress> results) const;

 private:
  static constexpr Index kLeavesInBlock = 32;

  /// Calls visit(target, source, shift), with places in the trees.
  void for_each_pair(Index leaf, PairEngine::Worker& worker, const auto& visit) const {
    worker.finder.for_each_pair(lattice_, targets_, targets_.leaf(leaf), sources_, reach_, visit);
  }

  PairEngine& engine_;
  const Lattice& lattice_;
  const SegmentTree& targets_;
  const SegmentTree& sources_;
  Reach reach_;
  std::span<EndStress> results_;
};

}  // namespace ddforce
