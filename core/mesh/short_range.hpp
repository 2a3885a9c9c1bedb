// The short-range part of a split kernel, summed over the Gauss points within its cutoff.
#pragma once

#include "core/geometry/segment_tree.hpp"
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

  /// Adds to the stress at each target. Returns the number of pairs that the kernel was given.
  Index add(const Lattice& lattice, const Split& split, const Side<ddf_point>& sources,
            const Side<Vec3>& targets, std::span<Stress> stress);

 private:
  struct Scratch {
    Buffer<Index> candidates;  // blocks near the leaf
    Buffer<Index> blocks;      // and of those, near the tile
    Buffer<Index> kept;
  };

  void prepare_blocks(std::span<const ddf_point> points);
  /// For the candidates, moved by `shift`.
  Index sum_tiles(const Split& split, std::span<const Vec3> targets, Vec3 shift, Scratch& scratch,
                  Stress* stress) const;

  Services& services_;
  Buffer<std::byte> packed_;
  std::array<Buffer<float>, 3> places_;
  Buffer<Bounds> block_bounds_;
  std::vector<Scratch> scratch_;
};

}  // namespace ddforce
