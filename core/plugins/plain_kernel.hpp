// The optional functions of a kernel, done plainly through its `tensor`.
#pragma once

#include "core/plugins/kernel.hpp"

namespace ddforce {

/// K : (burgers line).
Stress contract(const Tensor& tensor, Vec3 burgers, Vec3 line);

void plain_point_stress(const Kernel& kernel, const ddf_columns& items);
void plain_segment_stress(const Kernel& kernel, const ddf_columns& items);
void plain_sum_points(const Kernel& kernel, const ddf_point* points, std::span<const Index> sources,
                      std::span<const Vec3> targets, Stress* stress);

}  // namespace ddforce
