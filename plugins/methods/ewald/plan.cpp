#include "plugins/methods/ewald/plan.hpp"

#include <limits>
#include <numbers>

#include "core/base/error.hpp"
#include "plugins/methods/ewald/window.hpp"

namespace ddforce::ewald {
namespace {

constexpr double kTightest = 1e-10;
constexpr double kTightestInSingle = 1e-5;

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

// The constants of the errors are fitted on random straight lines, and those of the costs to the
// phases of runs on generated networks.
void make_plan(const ddf_problem& problem, const ddf_kernel_traits& kernel, double memory_limit,
               ddf_plan& plan) {
  if (problem.order == 0 && problem.tolerance < kTightest) {
    throw Error(DDF_UNSUPPORTED, "it cannot meet a tolerance below ", 2 * kTightest);
  }
  if (problem.order == 1 || problem.order > Window::kWidest) {
    throw Error(DDF_LIMIT_EXCEEDED, "its order must lie between 2 and ", Window::kWidest, ", got ",
                problem.order);
  }
  // Regular arrays of lines alias the most, and so does an anisotropic kernel's flat filter.
  const double needed = 1.2 - (kernel.isotropic != 0 ? 0.54 : 0.66) * std::log(problem.tolerance);
  plan.order = problem.order > 0 ? problem.order
                                 : std::min(static_cast<Index>(std::ceil(needed)), Window::kWidest);
  plan.real_bytes = problem.tolerance >= kTightestInSingle ? 4 : 8;
  const auto bytes = static_cast<double>(plan.real_bytes);
  const auto width = static_cast<double>(plan.order);
  plan.point_cost = 70 + cube(width) * bytes / 5;
  plan.cell_cost = 12 * bytes + kernel.split_mode_cost / 4;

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
    // A grid that outgrows the caches is slower for each node, and takes most of the memory.
    const double doublings = std::clamp(std::log2(node_count(trial)) - 19, 0.0, 4.0);
    const double mesh_cost = node_count(trial) * trial.cell_cost * (1 + 0.5 * doublings);
    if (trial.cutoff < problem.min_cutoff || mesh_cost > plan.total_cost ||
        12 * bytes * node_count(trial) > memory_limit)
      break;
    // Targets are summed a few at a time, with every source that is near any of them.
    const double pairs = 2.2 * targets * crowding_at(problem, 1.61 * trial.cutoff);
    trial.total_cost = mesh_cost + pairs * (kernel.split_pair_cost + 0.6) +
                       (static_cast<double>(problem.sources) + targets) / 2 * trial.point_cost;
    if (trial.total_cost < plan.total_cost) plan = trial;
  }
  if (plan.cutoff == 0) throw Error(DDF_LIMIT_EXCEEDED, "its coarsest grid exceeds memory_limit");
}

}  // namespace ddforce::ewald
