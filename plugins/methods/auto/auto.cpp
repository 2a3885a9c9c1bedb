// The method `auto`: of the methods that can meet the tolerance, the one predicted to be fastest.
//
// The model of a tree method is that of appendix B in Chen et al. (2018), with the number of
// sources in a cell measured and not taken to be uniform:
//   cost = least over levels of  targets * near cells * crowding * pair cost
//                              + cells * (7 * near cells * translation cost + cell cost).
#include <limits>
#include <numbers>

#include "plugins/support/entry.hpp"

namespace ddforce::automatic {
namespace {

/// How many cells are near each one: those in a ball, and at least the 27 that touch it.
double near_cells(const ddf_problem& problem, const ddf_plan& plan) {
  const Basis shape = Basis::from(problem.shape);
  const double radius = std::max(plan.min_distance * shape.longest_diagonal(),
                                 (plan.min_gap + 0.9) * shape.longest_edge());
  return std::max(27.0, 4 * std::numbers::pi / 3 * cube(radius));
}

/// The share of a ball of `count` cells that lies inside the root, on average.
double share_inside(const ddf_problem& problem, double count, Index level) {
  const double width = std::cbrt(count);
  const double cells = std::ldexp(1.0, static_cast<int>(level));
  const double along_open_axis = width > 2 * cells ? cells / width : 1 - width / (4 * cells);
  return std::pow(along_open_axis, static_cast<double>(3 - problem.periodic_axes));
}

class Automatic {
 public:
  Automatic(plugin::Host host, const ddf_kernel_instance& kernel)
      : host_(host), pair_cost_(kernel.traits->pair_cost) {}

  Index choose(const ddf_problem& problem, std::span<const ddf_candidate> candidates) const {
    Index best = 0;
    double least = std::numeric_limits<double>::infinity();
    std::string predictions;
    for (Index i = 0; i < std::ssize(candidates); ++i) {
      // An order means something else to each method; given one, it is that of the main method.
      if (problem.order > 0 && std::string_view(candidates[i].name) == "lagrange") return i;
      const double predicted = cost(problem, candidates[i]);
      predictions += text(" ", candidates[i].name, " ", rounded(predicted * 1e-6));
      if (predicted < least) {
        least = predicted;
        best = i;
      }
    }
    host_.log(DDF_LOG_DEBUG, "predicted milliseconds:" + predictions);
    return best;
  }

 private:
  double cost(const ddf_problem& problem, const ddf_candidate& candidate) const {
    const ddf_plan& plan = *candidate.plan;
    if (candidate.family == DDF_FAMILY_MESH) return plan.total_cost;
    const auto sources = static_cast<double>(problem.sources);
    const auto targets = static_cast<double>(problem.targets);
    const double near = near_cells(problem, plan);
    const auto near_cost = [&](Index level) {
      return targets * near * share_inside(problem, near, level) * problem.crowding[level] *
             pair_cost_;
    };
    // The distant images cost about as much as a leaf's expansions.
    const double images = problem.periodic_axes > 0 ? 2e6 + 100 * (sources + targets) : 0;
    if (candidate.family == DDF_FAMILY_DIRECT) return images + near_cost(0);

    // Tables take time to build or read, so a tree must win by more than a hair.
    constexpr double kSetUp = 3e6;
    double least = near_cost(0);
    double far = kSetUp + plan.point_cost * (sources + targets) / 2;
    for (Index level = 1; level < problem.levels; ++level) {
      if (std::ldexp(problem.root_size, static_cast<int>(-level)) < plan.min_size) break;
      const double source_cells =
          std::min(std::pow(8.0, level), sources / std::max(problem.crowding[level], 1.0));
      const double partners = 8 * near * share_inside(problem, near, level - 1) -
                              near * share_inside(problem, near, level);
      far += source_cells * plan.cell_cost +
             std::min(source_cells, targets) * partners * plan.translation_cost;
      least = std::min(least, far + near_cost(level));
    }
    return images + least * 1.001;
  }

  plugin::Host host_;
  double pair_cost_;
};

constexpr ddf_method kMethod = plugin::method_table<Automatic, DDF_FAMILY_SELECTOR>();
constexpr ddf_plugin kPlugin =
    plugin::plugin_table("auto", "The method predicted to be fastest at the tolerance", kMethod);

}  // namespace
}  // namespace ddforce::automatic

const ddf_plugin* ddf_plugin_entry() { return &ddforce::automatic::kPlugin; }
