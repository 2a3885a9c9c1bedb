// The short-range part of a split kernel, summed over the Gauss points within its cutoff.
#pragma once

#include "core/geometry/segment_tree.hpp"
#include "core/parallel/backlog.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

class ShortRangeSum {
 public:
  /// Segments, and `order` points for each in the tree's order.
  template <class Point>
  struct Side {
    const SegmentTree& tree;
    std::span<const Point> points;
    Index order;
  };
  struct Split {
    const Kernel& kernel;
    const void* handle;
    double cutoff;
  };

  explicit ShortRangeSum(Services& services) : services_(services) {}

  /// A loop that adds the sum to the result of each target segment, and counts the pairs that the
  /// kernel is given. It is good until the next call.
  PairLoop pairs(const Lattice& lattice, const Split& split, const Side<ddf_point>& sources,
                 const Side<Vec3>& targets, std::span<EndStress> results);

 private:
  struct Scratch {
    Buffer<Index> candidates;  // blocks near the leaf
    Buffer<Index> blocks;      // and of those, near the tile
    Buffer<Index> kept;
    Buffer<Stress> stress;  // at the leaf's points
  };

  void prepare_blocks(std::span<const ddf_point> points);
  /// To the scratch's stress, at the points of one leaf.
  Index sum_leaf(const Lattice& lattice, const Split& split, const Side<ddf_point>& sources,
                 const Cluster& leaf, std::span<const Vec3> targets, Scratch& scratch) const;
  /// For the candidates, moved by `shift`.
  Index sum_tiles(const Split& split, std::span<const Vec3> targets, Vec3 shift,
                  Scratch& scratch) const;

  Services& services_;
  Buffer<std::byte> packed_;
  std::array<Buffer<float>, 3> places_;
  Buffer<Bounds> block_bounds_;
  std::vector<Scratch> scratch_;
};

}  // namespace ddforce
