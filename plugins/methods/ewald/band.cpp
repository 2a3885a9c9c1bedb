#include "plugins/methods/ewald/band.hpp"

namespace ddforce::ewald {

Band::Band(const ddf_problem& problem, const ddf_plan& plan, double bandwidth)
    : nodes_{plan.grid[0], plan.grid[1], plan.grid[2]},
      cell_(Basis::from(problem.hull)),
      corner_(Vec3::from(problem.hull_corner)),
      cutoff_(plan.cutoff),
      bandwidth_(bandwidth),
      is_slab_(problem.periodic_axes == 2) {
  if (is_slab_) {
    thickness_ = norm(cell_[2]);
    // The core rounds the step of a sheet, which falls short by 3 / (8 z^4).
    reach_of_core_ = std::pow(problem.tolerance / 10, -0.25);
    // The window of the lowest point starts at the first plane.
    const Vec3 spacing = widest_spacing(cutoff_, bandwidth, true) / thickness_ * cell_[2];
    corner_ -= static_cast<double>(plan.order - 1) / 2 * spacing;
    cell_[2] = static_cast<double>(nodes_[2]) * spacing;
  }
  steps_ = 2 * std::numbers::pi * cutoff_ * cell_.dual();
}

Index Band::length_in_slab(double wavenumber) const {
  const double period = wavenumber > 0 ? thickness_ + cutoff_ * bandwidth_ / wavenumber
                                       : 2 * (thickness_ + std::max(cutoff_, reach_of_core_));
  return fast_length(
      std::max(period / widest_spacing(cutoff_, bandwidth_, true), static_cast<double>(nodes_[2])));
}

void Band::find_columns(std::vector<Column>& columns) const {
  const auto highest = [](Index length) { return static_cast<std::int32_t>((length - 1) / 2); };
  columns.clear();
  for (std::int32_t i = 0; i <= highest(nodes_[0]); ++i) {
    for (std::int32_t j = i == 0 ? 0 : -highest(nodes_[1]); j <= highest(nodes_[1]); ++j) {
      const Vec3 base = steps_.combine({static_cast<double>(i), static_cast<double>(j), 0});
      const Index length = is_slab_ ? length_in_slab(norm(base)) : nodes_[2];
      // The column's line cuts the ball for k within `half` of `centre`.
      const Vec3 step = steps(length)[2];
      const double centre = -dot(base, step) / norm_squared(step);
      const double room = square(bandwidth_) - norm_squared(base + centre * step);
      if (room < 0) continue;
      const double half = std::sqrt(room / norm_squared(step));
      const double first = std::max<double>(std::ceil(centre - half), -highest(length));
      const double last = std::min<double>(std::floor(centre + half), highest(length));
      if (first > last) continue;
      columns.push_back({i, j, static_cast<std::int32_t>(first), static_cast<std::int32_t>(last),
                         static_cast<std::int32_t>(length)});
    }
  }
}

}  // namespace ddforce::ewald
