// Which cells of a level are near each other, and the offsets over which the others translate.
#pragma once

#include <vector>

#include "core/geometry/morton.hpp"

namespace ddforce {

constexpr Vec3 to_vec3(Coordinates c) {
  return {static_cast<double>(c[0]), static_cast<double>(c[1]), static_cast<double>(c[2])};
}

/// Calls visit(offset) for every offset with no component beyond `radius`.
template <class Visit>
void for_each_offset(std::int32_t radius, const Visit& visit) {
  for (std::int32_t i = -radius; i <= radius; ++i) {
    for (std::int32_t j = -radius; j <= radius; ++j) {
      for (std::int32_t k = -radius; k <= radius; ++k) visit(Coordinates{i, j, k});
    }
  }
}

class Stencil {
 public:
  static constexpr std::int32_t kNear = -1;
  static constexpr std::int32_t kBeyond = -2;  ///< so far that the parents were not near

  Stencil() = default;
  /// The two bounds are those of ddf_plan.
  Stencil(const Basis& shape, double min_gap, double min_distance);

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
