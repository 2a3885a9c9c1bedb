#include "core/plugins/plain_kernel.hpp"

#include "core/math/gauss.hpp"

namespace ddforce {
namespace {

Stress stress_of_point(const Kernel& kernel, Vec3 separation, Vec3 burgers, Vec3 line) {
  Tensor tensor;
  kernel.tensor({&separation, 1}, {&tensor, 1});
  return contract(tensor, burgers, line);
}

/// Gauss's rule on panels no longer than their distance from the target, which halve towards it.
Stress stress_of_segment(const Kernel& kernel, Vec3 separation, Vec3 burgers, Vec3 line) {
  const Vec3 half = 0.5 * line;
  Stress sum;
  if (norm_squared(line) > norm_squared(separation - half) + 1) {
    return stress_of_segment(kernel, separation, burgers, half) +
           stress_of_segment(kernel, separation - half, burgers, half);
  }
  const auto order = static_cast<Index>(2.5 - 1.2 * std::log10(kernel.tolerance()));
  for (const auto [place, weight] : gauss_rule(std::min(order, kMaxStoredGaussOrder))) {
    sum += weight * stress_of_point(kernel, separation - place * line, burgers, line);
  }
  return sum;
}

void fill_columns(const Kernel& kernel, const ddf_columns& items,
                  Stress (*stress_of)(const Kernel&, Vec3, Vec3, Vec3)) {
  for (Index i = 0; i < items.count; ++i) {
    const auto row = [&](const double* columns) {
      return Vec3{columns[i], columns[items.stride + i], columns[2 * items.stride + i]};
    };
    const Stress stress =
        stress_of(kernel, row(items.separation), row(items.burgers), row(items.line));
    for (Index s = 0; s < 6; ++s) items.stress[s * items.stride + i] = stress[s];
  }
}

}  // namespace

Stress contract(const Tensor& tensor, Vec3 burgers, Vec3 line) {
  Stress stress;
  for (Index s = 0; s < 6; ++s) stress[s] = dot(burgers, Basis::from(&tensor[9 * s]).project(line));
  return stress;
}

void plain_point_stress(const Kernel& kernel, const ddf_columns& items) {
  fill_columns(kernel, items, stress_of_point);
}

void plain_segment_stress(const Kernel& kernel, const ddf_columns& items) {
  fill_columns(kernel, items, stress_of_segment);
}

void plain_sum_points(const Kernel& kernel, const ddf_point* points, std::span<const Index> sources,
                      std::span<const Vec3> targets, Stress* stress) {
  for (const Vec3 target : targets) {
    for (const Index source : sources) {
      const ddf_point& point = points[source];
      const Vec3 r = target - Vec3::from(point.position);
      *stress += softening_factor(norm_squared(r), point.softening) *
                 stress_of_point(kernel, r, Vec3::from(point.burgers), Vec3::from(point.line));
    }
    ++stress;
  }
}

}  // namespace ddforce
