#include "plugins/support/series/planner.hpp"

#include <bit>
#include <limits>
#include <tuple>

#include "plugins/support/series/stencil.hpp"

namespace ddforce::series {
namespace {

/// In longest diagonals. For cubes these leave 27, 33, 57, 81, 93 and 171 near cells. Above one,
/// the spheres around two cells are apart, so the series converge whatever the shape.
constexpr std::array kMinDistances{1.15, 1.28, 1.4, 1.62, 1.72, 1.99};

/// The error of one level, in the units of ErrorLaw, over the tolerance. Both are fitted at forced
/// depths. Targets on the lines: random straight lines, and lines along the edges of cells, end
/// with a third of the tolerance. Other targets may all lie in the corners of cells, or far from
/// closed loops, whose fields nearly cancel: those end with about twice the tolerance, which the
/// core allows for.
constexpr double kBudgetOnLines = 0.4;
constexpr double kBudgetElsewhere = 0.02;

/// Below this tolerance, the rounding of floats would take more than its share.
constexpr double kFloatTolerance = 2e-6;

double error_budget(const Model& model, const ddf_problem& problem) {
  const double share =
      problem.target_kind == DDF_TARGETS_ON_LINES ? kBudgetOnLines : kBudgetElsewhere;
  return share * problem.tolerance / model.error_factor;
}

Shot aim(const Basis& shape, Vec3 separation, Index order) {
  return {separation, order, shape.longest_diagonal() / norm(separation)};
}

/// The error bound of a translation travels in the plan's notes. Zero means a forced order.
double error_bound(const ddf_plan& plan) { return std::bit_cast<double>(plan.notes[0]); }

/// Fitted to the time of each pass on one cell, at orders 0 to 16.
void set_costs(const Model& model, double translation_cost, ddf_plan& plan) {
  const auto degree = static_cast<double>(local_degree(plan.order));
  const bool single = plan.real_bytes == sizeof(float);
  plan.translation_cost = (single ? 1 : 2.45) * translation_cost;
  plan.cell_cost = 400 + (single ? 15 : 20) * model.cell_cost_factor * cube(degree);
  plan.point_cost = 25 + (single ? 2 : 3.7) * square(degree);
}

Planner::Option make_option(const Model& model, const ddf_problem& problem, double min_distance) {
  const Basis shape = Basis::from(problem.shape);
  const Stencil stencil(shape, min_distance);
  const double bound = problem.order > 0 ? 0 : stencil.bound_for(error_budget(model, problem));
  const auto order_of = [&](const Stencil::Source& source) {
    return problem.order > 0 ? problem.order : source.error.order_for(bound);
  };

  ddf_plan plan{};
  plan.order = 1;
  double count = 0;
  double cost = 0;
  double table_reals = 0;
  for (const Stencil::Source& source : stencil.sources) {
    const Shot shot = aim(shape, source.separation, order_of(source));
    plan.order = std::max(plan.order, shot.order);
    count += source.share;
    cost += source.share * model.translation_cost(shot);
    table_reals += static_cast<double>(model.table_reals(shot));
  }

  // Rounding and the core's remainder, about (1 / size)^4, must stay below the series' own error.
  const double error =
      problem.order > 0 ? stencil.error(order_of) / kBudgetOnLines : problem.tolerance;
  plan.real_bytes = std::min(error, problem.tolerance) >= kFloatTolerance ? 4 : 8;
  plan.min_size = std::pow(6 / std::max(error, problem.tolerance), 0.25);
  plan.min_distance = min_distance;
  plan.multipole_reals = kChannels * row_count(multipole_degree(plan.order));
  plan.local_reals = kChannels * row_count(local_degree(plan.order));
  plan.notes[0] = std::bit_cast<std::int64_t>(bound);
  set_costs(model, cost / count, plan);
  return {plan, stencil.near_cells, table_reals * static_cast<double>(plan.real_bytes)};
}

/// The sources around a target in a cell of any level, whole or not, and also above the root.
double crowding(const ddf_problem& problem, double level) {
  const auto at = [&](Index l) { return std::max(1.0, problem.crowding[l]); };
  if (level <= 0) return at(0) * std::exp2(-level * static_cast<double>(problem.periodic_axes));
  const auto whole = static_cast<Index>(level);
  if (whole + 1 >= problem.levels) return at(problem.levels - 1);
  return at(whole) * std::pow(at(whole + 1) / at(whole), level - static_cast<double>(whole));
}

/// The cost for each target at the best depth, or at the forced one if that is not -1.
double predicted_cost(const ddf_problem& problem, const Planner::Option& option, double pair_cost,
                      Index forced_depth) {
  const double targets_a_source = static_cast<double>(problem.targets) /
                                  static_cast<double>(std::max<Index>(problem.sources, 1));
  const double widening = std::log2(option.near_cells) / 3;
  double far_cost = 0;
  double best = std::numeric_limits<double>::max();
  for (Index depth = 0; depth < problem.levels; ++depth) {
    const auto level = static_cast<double>(depth);
    const double sources = crowding(problem, level);
    const double near = crowding(problem, level - widening);
    const double targets = std::max(1.0, sources * targets_a_source);
    const double distant = crowding(problem, level - widening - 1) - near;
    far_cost += distant * std::min(pair_cost, option.plan.translation_cost / (sources * targets)) +
                option.plan.cell_cost / targets;
    const double cost = far_cost + near * pair_cost + option.plan.point_cost;
    best = forced_depth >= 0 ? cost : std::min(best, cost);
    if (depth == forced_depth || problem.root_size / std::exp2(level + 1) < option.plan.min_size) {
      break;
    }
  }
  return best;
}

}  // namespace

void Planner::list_options(const ddf_problem& problem) {
  const Basis shape = Basis::from(problem.shape);
  const Request request{shape, problem.tolerance, error_budget(*model_, problem), problem.order};
  if (request == request_) return;
  std::vector<Option> options;
  for (const double min_distance : kMinDistances) {
    options.push_back(make_option(*model_, problem, min_distance));
    if (problem.order > 0) break;  // a forced order takes the classical stencil
  }
  options_ = std::move(options);
  request_ = request;
}

void Planner::plan(const ddf_problem& problem, ddf_plan& plan) {
  if (problem.order > model_->max_order) {
    throw Error(DDF_UNSUPPORTED, "expected an order up to ", model_->max_order, ", got ",
                problem.order);
  }
  if (problem.order <= 0 && problem.tolerance < model_->min_tolerance) {
    throw Error(DDF_UNSUPPORTED, "the far field's error cannot go below ", model_->min_tolerance,
                ", and ", rounded(problem.tolerance), " is needed");
  }
  list_options(problem);

  const auto forced_depth = static_cast<Index>(host_.number("depth").value_or(-1));
  const auto memory_limit = static_cast<double>(host_->memory_limit);
  const Option& best = *std::ranges::min_element(options_, {}, [&](const Option& option) {
    return std::tuple(option.plan.order > model_->max_order,
                      std::max(option.table_bytes, memory_limit),
                      predicted_cost(problem, option, pair_cost_, forced_depth));
  });
  if (best.table_bytes > memory_limit) {
    throw Error(DDF_LIMIT_EXCEEDED, "order ", best.plan.order, " needs tables of ",
                rounded(best.table_bytes), " bytes, but memory_limit is ", host_->memory_limit);
  }
  const Index size = plan.size;
  plan = best.plan;
  plan.size = size;
  if (problem.order > 0 && forced_depth >= 0) plan.min_size = 0;
}

std::vector<Shot> planned_shots(const ddf_setup& setup) {
  const Basis shape = Basis::from(setup.problem->shape);
  const double bound = error_bound(*setup.plan);
  std::vector<Shot> shots;
  for (Index i = 0; i < setup.offset_count; ++i) {
    const std::int32_t* offset = setup.offsets + 3 * i;
    const Vec3 separation = shape.combine({1.0 * offset[0], 1.0 * offset[1], 1.0 * offset[2]});
    const Index order =
        bound > 0 ? ErrorLaw(shape, separation).order_for(bound) : setup.plan->order;
    shots.push_back(aim(shape, separation, std::min(order, setup.plan->order)));
  }
  return shots;
}

}  // namespace ddforce::series
