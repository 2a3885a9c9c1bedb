// The far field of points in a uniform tree with no bounds: by a method, and by the kernel's
// tensor.
#pragma once

#include "tests/plugins/interpolation/rig.hpp"

namespace ddforce::interpolation::testing {

/// Positions are along the edges of `shape`, in leaves: the leaf (0, 0, 0) is [0, 1]^3.
struct Scene {
  Basis shape = Basis::identity();
  double leaf_size = 1e4;
  Index levels = 2;  ///< the top one translates between all its distant cells
  std::vector<ddf_point> sources;
  std::vector<Vec3> targets;
};

ddf_problem make_problem(const Scene& scene, double tolerance, Index order = 0);
ddf_plan make_plan(const Rig& rig, const ddf_problem& problem);

/// Runs prepare and all five passes.
std::vector<Stress> expanded_stress(const Rig& rig, const Scene& scene, const ddf_plan& plan);
/// Sums the same pairs one by one.
std::vector<Stress> summed_stress(const Rig& rig, const Scene& scene, const ddf_plan& plan);

double relative_error(const std::vector<Stress>& values, const std::vector<Stress>& exact);

}  // namespace ddforce::interpolation::testing
