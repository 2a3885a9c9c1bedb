// What an evaluation will cost, predicted before it starts. Plugins use these models too.
//
// Costs are nanoseconds of one AVX2 core at 3 GHz. They only choose among plans that all meet the
// tolerance, so a cost that is off loses time and never accuracy. `ddforce-refit costs` measures
// the coefficients again, on generated networks.
#pragma once

#include <limits>
#include <numbers>

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"
#include "core/model/linear_cost.hpp"
#include "ddforce_plugin.h"

namespace ddforce::costs {

// ---- Kernels ----

/// Of a pair of points, for a kernel that does not say.
constexpr double kUnknownPair = 100;
/// K at one separation costs about so many vectorised pairs, for a kernel that does not say.
constexpr double kPairsInTensor = 40;
/// A close pair of segments by quadrature, both ways, for a kernel that does not say.
inline Linear close_pair(double pair_cost) { return {"close_pair", {120}, {pair_cost}}; }

// ---- The near field of a mesh method ----

/// Finding a pair of pieces, and listing it for the kernel.
inline Linear found_pair() { return {"found_pair", {15}, {1}}; }

/// Points as targets are summed a few at a time, with every source that is near any of them. So the
/// kernel gets more pairs than lie within the cutoff.
inline Linear listed_points(double pair_cost) {
  return {"listed_points", {2.2, 1.3}, {pair_cost, 1}};
}

/// For one source point near one target point, with so many points on each piece.
inline double near_points(const ddf_kernel_traits& kernel, bool by_pairs, double points) {
  if (!by_pairs) return listed_points(kernel.split_pair_cost);
  return ((found_pair() + kernel.summed_pair_cost[0]) / square(points) +
          kernel.summed_pair_cost[1]) /
         2;
}

// ---- The number of Gauss points on a piece ----

/// What one more point on each piece costs the method. A mesh's window widens with the digits
/// asked for. In a tree a point meets a few thousand others, or does as much work in expansions.
inline Linear point_of_piece(bool on_mesh, double digits, double pair_cost) {
  return {
      "point_of_piece", {22, 2000}, {on_mesh ? square(digits) : 0.0, on_mesh ? 0.0 : pair_cost}};
}

/// How many pieces are close to one, with `reach` in piece lengths. They are those of its own line,
/// of the lines that it is tangled with, and of the others, at twice their mean density.
inline Linear close_neighbours(double reach, double length_over_spacing) {
  return {"close_neighbours",
          {2, 0.4, 8.4},
          {reach, square(reach), cube(reach) * square(length_over_spacing)}};
}

/// The cost of a piece. More points cost more in the method, and leave fewer pairs close. Those
/// that they spare are the least close ones, which need two or three points more.
inline double piece(const ddf_kernel_traits& kernel, double tolerance, double points, bool on_mesh,
                    double neighbours) {
  constexpr double kPairsInCutoff = 5;  // that cannot be traded for a finer grid
  const auto [each_pair, each_two] = kernel.summed_pair_cost;
  const double close = each_two > 0
                           ? 2 * each_pair + 0.6 * each_two * square(points + 2.5)
                           : kernel.exact_pair_cost / 2 + kernel.pair_cost * square(points);
  return point_of_piece(on_mesh, -std::log10(tolerance), kernel.pair_cost) * points +
         kPairsInCutoff * kernel.split_pair_cost * square(points) + neighbours * close;
}

// ---- Trees ----

/// The sources around a target in a cell of any level, whole or not, and also above the root.
inline double crowding(const ddf_problem& problem, double level) {
  const auto at = [&](Index whole) { return std::max(1.0, problem.crowding[whole]); };
  if (level <= 0) return at(0) * std::exp2(-level * static_cast<double>(problem.periodic_axes));
  const auto whole = static_cast<Index>(level);
  if (whole + 1 >= problem.levels) return at(problem.levels - 1);
  return at(whole) * std::pow(at(whole + 1) / at(whole), level - static_cast<double>(whole));
}

/// About how many cells are near each one: those in a ball, and at least the 27 that touch it.
inline double near_cells(const ddf_problem& problem, const ddf_plan& plan) {
  const Basis shape = Basis::from(problem.shape);
  const double radius = std::max(plan.min_distance * shape.longest_diagonal(),
                                 (plan.min_gap + 0.9) * shape.longest_edge());
  return std::max(27.0, 4 * std::numbers::pi / 3 * cube(radius));
}

/// The periodic images that a tree does not reach: the table's product, and each point to or from
/// it.
inline Linear distant_images(double points) { return {"distant_images", {2e6, 100}, {1, points}}; }

/// What the cost of a tree depends on, beside the problem and the method's plan.
struct Tree {
  double near_cells;
  double pair_cost;
  double table_bytes = 0;  ///< that each level reads
  Index forced_depth = -1;
};

/// One evaluation with a tree, or pair by pair if the plan's min_size is infinite.
///
/// The model is that of appendix B in Chen et al. (2018), but with the number of sources around a
/// target measured at each scale, and not taken to be uniform. At each level, a target has the
/// sources of its near cells, and those that were near at the level above. The latter come by
/// translations, whose cost the targets of a cell share, or pair by pair if that is cheaper. The
/// former are summed pair by pair at the last level, which is the one that costs least.
inline double tree(const ddf_problem& problem, const ddf_plan& plan, const Tree& tree) {
  constexpr double kPerTableByte = 0.5;
  constexpr double kStartingUp = 3e6;  // so that a tree must beat a plain sum by more than a hair
  const auto sources = static_cast<double>(std::max<Index>(problem.sources, 1));
  const auto targets = static_cast<double>(problem.targets);
  const double images = problem.periodic_axes > 0 ? distant_images(sources + targets) : 0.0;
  const double widening =
      std::log2(tree.near_cells) / 3;  // the near cells, as a cell of a coarser level
  const auto near_sources = [&](double level) { return crowding(problem, level - widening); };
  if (std::isinf(plan.min_size)) return images + targets * near_sources(0) * tree.pair_cost;

  double far = images + kStartingUp + (sources + targets) / 2 * plan.point_cost;
  double least = std::numeric_limits<double>::max();
  for (Index depth = 0; depth < problem.levels; ++depth) {
    const auto level = static_cast<double>(depth);
    const double sources_in_cell = crowding(problem, level);
    const double targets_in_cell = std::max(1.0, sources_in_cell * targets / sources);
    const double by_translation = plan.translation_cost / (sources_in_cell * targets_in_cell);
    const double distant = near_sources(level - 1) - near_sources(level);
    far += targets *
           (distant * std::min(tree.pair_cost, by_translation) + plan.cell_cost / targets_in_cell);
    if (distant > 0) far += kPerTableByte * tree.table_bytes;
    const double cost = far + targets * near_sources(level) * tree.pair_cost;
    least = tree.forced_depth >= 0 ? cost : std::min(least, cost);
    if (depth == tree.forced_depth || problem.root_size / std::exp2(level + 1) < plan.min_size)
      break;
  }
  return least;
}

/// An image of the root that costs less than this pair by pair is cheaper so than in a table.
constexpr double kCheapImage = 3e5;

/// A child cell's own cost is shared among about so many translations, and opening a pair of cells
/// must win by this factor to pay for its bookkeeping.
constexpr double kTranslationsOfCell = 150;
constexpr double kOpeningCells = 1.1;

// ---- Set-up ----

/// The table of the periodic images that a tree does not reach. Its samples each sum the images
/// within a radius that grows with the digits asked for and with the kernel's sharpness.
inline Linear image_table(Index periodic_axes, double tolerance, double sharpness,
                          double tensor_cost) {
  const double digits = -std::log10(tolerance);
  const double radius = 3.7 + digits * (0.4 + 0.25 * sharpness);
  const double images = std::pow(1.6 * radius, static_cast<double>(periodic_axes));
  const double samples = 100 * digits;
  return {
      "image_table", {1, 50}, {samples * images * tensor_cost, samples * sharpness * tensor_cost}};
}

/// A table is taken to serve so many evaluations.
constexpr double kTableLife = 300;

/// What plans are ranked by: an evaluation, and its share of the set-up. Someone is also waiting
/// for the first result, so set-up beyond a few seconds must pay within ten evaluations. Whether a
/// table is already in the cache does not count, as results would then depend on the cache.
inline double with_setup(double evaluation, double setup) {
  constexpr double kPatience = 5e9;
  return evaluation + setup / kTableLife + std::max(setup - kPatience, 0.0) / 10;
}

/// A warning if work of this cost will keep so many cores busy for long, and otherwise nothing.
inline std::string warning_if_slow(std::string_view work, double cost, Index cores) {
  constexpr double kLongSeconds = 15;
  const double seconds = 1e-9 * cost / static_cast<double>(cores);
  if (!(seconds > kLongSeconds)) return {};
  return seconds < 100
             ? text(work, " may take some ", 10 * std::lround(seconds / 10), " seconds")
             : text(work, " may take some ", rounded(std::round(seconds / 60)), " minutes");
}

}  // namespace ddforce::costs
