#include "plugins/methods/ewald/columns.hpp"

namespace ddforce::ewald {

void find_columns(std::array<Index, 3> nodes, const Basis& steps, double radius,
                  std::vector<Column>& columns) {
  const auto highest = [&](Index axis) { return static_cast<std::int32_t>((nodes[axis] - 1) / 2); };
  const double inverse_step_squared = 1 / norm_squared(steps[2]);
  columns.clear();
  for (std::int32_t i = 0; i <= highest(0); ++i) {
    for (std::int32_t j = i == 0 ? 0 : -highest(1); j <= highest(1); ++j) {
      const Vec3 base = steps.combine({static_cast<double>(i), static_cast<double>(j), 0});
      const double centre = -dot(base, steps[2]) * inverse_step_squared;
      const double half_squared =
          (square(radius) - norm_squared(base + centre * steps[2])) * inverse_step_squared;
      if (half_squared < 0) continue;
      const double first =
          std::max<double>(std::ceil(centre - std::sqrt(half_squared)), -highest(2));
      const double last =
          std::min<double>(std::floor(centre + std::sqrt(half_squared)), highest(2));
      if (first <= last)
        columns.push_back(
            {i, j, static_cast<std::int32_t>(first), static_cast<std::int32_t>(last)});
    }
  }
}

}  // namespace ddforce::ewald
