// The root of the tree: a nearly cubic cell that holds everything.
//
// Along a periodic axis the root is 2^doublings periods long, so that a box of any aspect ratio
// makes a compact cell, which then repeats as a whole. The network itself sits in the first period.
// At levels coarser than a period, a cell along that axis has two children that are the same cell.
#pragma once

#include "core/geometry/lattice.hpp"
#include "core/geometry/morton.hpp"

namespace ddforce {

class RootCell {
 public:
  RootCell() = default;
  /// `contents` are in the lattice's coordinates, and matter along open axes. With `exact`, an open
  /// root is their bounding cube and no larger.
  RootCell(const Lattice& lattice, const Bounds& contents, bool exact);

  const Basis& edges() const { return edges_; }
  /// The cube root of the volume.
  double size() const { return size_; }
  double cell_size(int level) const { return std::ldexp(size_, -level); }
  int periodic_axes() const { return periodic_axes_; }
  int doublings(Index axis) const { return doublings_[axis]; }
  /// The first level at which no cell is longer than a period.
  int base_level() const { return *std::ranges::max_element(doublings_.begin(), doublings_.end()); }

  /// Whether both children of a cell of this level, along this axis, are the same.
  bool repeats(Index axis, int level) const { return level < doublings_[axis]; }
  /// The number of different cells along a periodic axis; 0 for an open one.
  std::int32_t period(Index axis, int level) const {
    return axis < periodic_axes_ ? 1 << std::max(level - doublings_[axis], 0) : 0;
  }

  /// From 0 to 1 across the root.
  Vec3 unit_place(Vec3 x) const { return dual_.project(x - corner_); }

  /// For a point in the lattice's cell.
  Key key(Vec3 x) const {
    const Vec3 place = static_cast<double>(1 << kMaxLevel) * unit_place(x);
    Coordinates finest{};
    for (Index axis = 0; axis < 3; ++axis) {
      const double last = (1 << (kMaxLevel - doublings_[axis])) - 1;
      finest[axis] = static_cast<std::int32_t>(std::clamp(place[axis], 0.0, last));
    }
    return interleave(finest);
  }

 private:
  void fit_periods(const Lattice& lattice, double open_extent);

  Vec3 corner_;
  Basis edges_ = Basis::identity();
  Basis dual_ = Basis::identity();
  double size_ = 1;
  int periodic_axes_ = 0;
  std::array<int, 3> doublings_{};
};

/// The next power of 2^(1/steps). Sizes that tables depend on are rounded so, to stay put in a run.
inline double round_up_geometrically(double value, double steps) {
  return std::exp2(std::ceil(steps * std::log2(value)) / steps);
}

}  // namespace ddforce
