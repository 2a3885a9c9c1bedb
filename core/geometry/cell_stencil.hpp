// Which cells of one level of a tree are near each other, and over which offsets the others
// exchange expansions. An offset is the target cell's place minus the source cell's. Two cells
// translate if they are not near but their parents are.
#pragma once

#include <vector>

#include "core/geometry/morton.hpp"

namespace ddforce {

class CellStencil {
 public:
  static constexpr std::int32_t kNear = -1;
  static constexpr std::int32_t kBeyond = -2;  ///< so far that the parents were not near

  CellStencil() = default;
  /// The two bounds are those of ddf_plan.
  CellStencil(const Basis& shape, double min_gap, double min_distance);

  bool is_for(const Basis& shape, double min_gap, double min_distance) const {
    return !kinds_.empty() && shape == shape_ && min_gap == min_gap_ &&
           min_distance == min_distance_;
  }
  const Basis& shape() const { return shape_; }

  /// kNear, kBeyond, or the offset's row in far_offsets().
  std::int32_t classify(Coordinates offset) const {
    const auto inside = [this](std::int32_t c) { return c >= -radius_ && c <= radius_; };
    return inside(offset[0]) && inside(offset[1]) && inside(offset[2]) ? kinds_[slot(offset)]
                                                                       : kBeyond;
  }

  const std::vector<Coordinates>& near_offsets() const { return near_; }
  /// In opposite pairs.
  const std::vector<Coordinates>& far_offsets() const { return far_; }
  /// The smallest gap between cells of size one that are not near.
  double gap() const { return gap_; }

 private:
  Index slot(Coordinates offset) const {
    const Index side = 2 * radius_ + 1;
    return ((offset[0] + radius_) * side + offset[1] + radius_) * side + offset[2] + radius_;
  }

  Basis shape_;
  double min_gap_ = 0;
  double min_distance_ = 0;
  double gap_ = 0;
  std::int32_t radius_ = 0;
  std::vector<std::int32_t> kinds_;
  std::vector<Coordinates> near_;
  std::vector<Coordinates> far_;
};

}  // namespace ddforce
