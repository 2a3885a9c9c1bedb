// Directions that are spread evenly and lie on no plane of symmetry, for sampling a kernel.
#pragma once

#include <numbers>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce {

/// Unit vectors on a golden spiral over a hemisphere, which is enough for an odd kernel.
inline std::vector<Vec3> spiral_directions(Index count) {
  std::vector<Vec3> directions;
  for (Index i = 0; i < count; ++i) {
    const double step = static_cast<double>(i) + 0.5;
    const double z = step / static_cast<double>(count);
    const double angle = 2 * std::numbers::pi * std::numbers::phi * step;
    const double radius = std::sqrt(1 - z * z);
    directions.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
  }
  return directions;
}

}  // namespace ddforce
