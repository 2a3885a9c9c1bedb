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
  ClosePairs(PairEngine& engine, const Lattice& lattice, const SegmentTree& targets,
             const SegmentTree& sources, PointOrders orders, std::span<EndStress> results);

  /// Good for as long as this object is.
  PairLoop loop() const;

 private:
  static constexpr Index kLeavesInBlock = 32;

  PairEngine& engine_;
  const Lattice& lattice_;
  const SegmentTree& targets_;
  const SegmentTree& sources_;
  Reach reach_;
  std::span<EndStress> results_;
};

}  // namespace ddforce
