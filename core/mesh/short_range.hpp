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
  /// The source points near one leaf of targets, in one periodic image.
  struct Candidates {
    std::array<Buffer<float>, 3> places;  // relative to the leaf's centre
    Buffer<Index> rows;
    Buffer<Index> kept;
    Buffer<Vec3> shifted_targets;
  };

  Index sum_leaf(const Split& split, std::span<const Vec3> targets, Vec3 centre, Vec3 shift,
                 Candidates& candidates, Stress* stress) const;

  Services& services_;
  Buffer<std::byte> packed_;
  std::vector<Candidates> scratch_;
};

}  // namespace ddforce
