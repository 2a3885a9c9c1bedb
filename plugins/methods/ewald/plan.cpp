#include "plugins/methods/ewald/plan.hpp"

#include <limits>
#include <numbers>

#include "core/base/error.hpp"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/methods/ewald/window.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::ewald {
namespace {

/// Of the cube that has the volume of a ball of radius one.
constexpr double kSideOfUnitBall = 1.61;

/// The next even length that FFTW transforms quickly without measuring.
Index fast_length(double least) {
  for (Index power = 2;; power *= 2) {
    for (const Index factor : {4, 5, 6, 7}) {
      if (static_cast<double>(factor * power) >= least) return factor * power;
    }
  }
}

/// The sources in a cube of this size around a target, between the levels that were measured.
double crowding_at(const ddf_problem& problem, double size) {
  const double level = std::log2(problem.root_size / size);
  if (level <= 0) return problem.crowding[0] * std::exp2(-3 * level);
  const Index coarse = std::min(static_cast<Index>(level), problem.levels - 2);
  const double between = std::min(level - static_cast<double>(coarse), 1.0);
  return std::pow(problem.crowding[coarse], 1 - between) *
         std::pow(std::max(problem.crowding[coarse + 1], problem.crowding[coarse] / 8), between);
}

double node_count(const ddf_plan& plan) {
  return static_cast<double>(plan.grid[0]) * static_cast<double>(plan.grid[1]) *
         static_cast<double>(plan.grid[2]);
}

}  // namespace

void make_plan(const ddf_problem& problem, const ddf_kernel_traits& kernel, double memory_limit,
               ddf_plan& plan) {
  if (problem.order == 0 && problem.tolerance < errors::kTightestMesh) {
    throw Error(DDF_UNSUPPORTED, "the far field's error cannot go below ", errors::kTightestMesh,
                ", and ", rounded(problem.tolerance), " is needed");
  }
  if (problem.order == 1 || problem.order > Window::kWidest) {
    throw Error(DDF_LIMIT_EXCEEDED, "its order must lie between 2 and ", Window::kWidest, ", got ",
                problem.order);
  }
  const double needed = errors::window_width(problem.tolerance, kernel.isotropic != 0);
  plan.order = problem.order > 0 ? problem.order
                                 : std::min(static_cast<Index>(std::ceil(needed)), Window::kWidest);
  plan.real_bytes = problem.tolerance >= errors::kMeshInSingle ? 4 : 8;
  const auto bytes = static_cast<double>(plan.real_bytes);
  const auto width = static_cast<double>(plan.order);
  const Index passes = round_up(kernel.field->components, kPassComponents) / kPassComponents;
  plan.point_cost = costs::ewald_point(plan.order, plan.real_bytes);
  plan.cell_cost = costs::ewald_node(plan.real_bytes, kernel.split_mode_cost);

  const Basis box = Basis::from(problem.box);
  const auto targets = static_cast<double>(problem.targets);
  ddf_plan trial = plan;
  plan.total_cost = std::numeric_limits<double>::infinity();
  // Cutoffs come from a fixed ladder, as a kernel may keep tables for each.
  const double longest = std::max(2 * box.longest_edge(), 1.2 * problem.min_cutoff);
  for (auto rung = static_cast<int>(6 * std::log2(longest));; --rung) {
    trial.cutoff = std::exp2(rung / 6.0);
    for (Index axis = 0; axis < 3; ++axis) {
      const double nodes =
          kernel.split_bandwidth * norm(box[axis]) / (std::numbers::pi * trial.cutoff);
      trial.grid[axis] = fast_length(std::max(nodes, width));
    }
    const double mesh_cost =
        node_count(trial) * trial.cell_cost * costs::ewald_large_grid(node_count(trial));
    if (trial.cutoff < problem.min_cutoff || mesh_cost > plan.total_cost ||
        12 * bytes * node_count(trial) > memory_limit)
      break;
    const double pairs =
        costs::ewald_listed_pairs(targets * crowding_at(problem, kSideOfUnitBall * trial.cutoff));
    const double points = (static_cast<double>(problem.sources) + targets) / 2;
    trial.total_cost = static_cast<double>(passes) * (mesh_cost + points * trial.point_cost) +
                       pairs * (kernel.split_pair_cost + costs::ewald_search());
    if (trial.total_cost < plan.total_cost) plan = trial;
  }
  if (plan.cutoff == 0) throw Error(DDF_LIMIT_EXCEEDED, "its coarsest grid exceeds memory_limit");
}

}  // namespace ddforce::ewald
