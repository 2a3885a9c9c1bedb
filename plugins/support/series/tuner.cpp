#include "plugins/support/series/tuner.hpp"

#include <bit>
#include <limits>
#include <tuple>

#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"
#include "plugins/support/series/interaction_list.hpp"

namespace ddforce::series {
namespace {

/// In longest diagonals. For cubes these leave 27, 33, 57, 81, 93 and 171 near cells. Above one,
/// the spheres around two cells are apart, so the series converge whatever the shape.
constexpr std::array kMinDistances{1.15, 1.28, 1.4, 1.62, 1.72, 1.99};

double error_budget(const Model& model, const ddf_problem& problem) {
  const double share = problem.target_kind == DDF_TARGETS_ON_LINES ? errors::kSeriesOnLines
                                                                   : errors::kSeriesElsewhere;
  return share * problem.tolerance / model.error_factor;
}

Shot aim(const Basis& shape, Vec3 separation, Index order) {
  return {separation, order, shape.longest_diagonal() / norm(separation)};
}

/// The error bound of a translation travels in the plan's notes. Zero means a forced order.
double error_bound(const ddf_plan& plan) { return std::bit_cast<double>(plan.notes[0]); }

void set_costs(const Model& model, double single_translation, ddf_plan& plan) {
  const auto degree = static_cast<double>(local_degree(plan.order));
  plan.translation_cost = plan.real_bytes == sizeof(float)
                              ? single_translation
                              : costs::series_in_double(single_translation);
  plan.cell_cost = costs::series_cell(plan.real_bytes, degree, model.cell_cost_factor);
  plan.point_cost = costs::series_point(plan.real_bytes, degree);
}

SeriesTuner::Option make_option(const Model& model, const ddf_problem& problem,
                                double min_distance) {
  const Basis shape = Basis::from(problem.shape);
  const InteractionList stencil(shape, min_distance);
  const double bound = problem.order > 0 ? 0 : stencil.bound_for(error_budget(model, problem));
  const auto order_of = [&](const InteractionList::Source& source) {
    return problem.order > 0 ? problem.order : source.error.order_for(bound);
  };

  ddf_plan plan{};
  plan.order = 1;
  double count = 0;
  double cost = 0;
  double table_reals = 0;
  for (const InteractionList::Source& source : stencil.sources) {
    const Shot shot = aim(shape, source.separation, order_of(source));
    plan.order = std::max(plan.order, shot.order);
    count += source.share;
    cost += source.share * model.translation_cost(shot);
    table_reals += static_cast<double>(model.table_reals(shot));
  }

  // Rounding and the core's remainder, about (1 / size)^4, must stay below the series' own error.
  const double error =
      problem.order > 0 ? stencil.error(order_of) / errors::kSeriesOnLines : problem.tolerance;
  plan.real_bytes = std::min(error, problem.tolerance) >= errors::kSeriesInSingle ? 4 : 8;
  plan.min_size = std::pow(errors::kCoreRemainder / std::max(error, problem.tolerance), 0.25);
  plan.min_distance = min_distance;
  plan.multipole_reals = kChannels * row_count(multipole_degree(plan.order));
  plan.local_reals = kChannels * row_count(local_degree(plan.order));
  plan.notes[0] = std::bit_cast<std::int64_t>(bound);
  set_costs(model, cost / count, plan);
  return {plan, stencil.near_cells, table_reals * static_cast<double>(plan.real_bytes)};
}

}  // namespace

void SeriesTuner::list_options(const ddf_problem& problem) {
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

void SeriesTuner::plan(const ddf_problem& problem, ddf_plan& plan) {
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
  const auto cost_of = [&](const Option& option) {
    return costs::tree(problem, option.plan, {option.near_cells, pair_cost_, 0, forced_depth});
  };
  const Option& best = *std::ranges::min_element(options_, {}, [&](const Option& option) {
    return std::tuple(option.plan.order > model_->max_order,
                      std::max(option.table_bytes, memory_limit), cost_of(option));
  });
  if (best.table_bytes > memory_limit) {
    throw Error(DDF_LIMIT_EXCEEDED, "order ", best.plan.order, " needs tables of ",
                rounded(best.table_bytes), " bytes, but memory_limit is ", host_->memory_limit);
  }
  const Index size = plan.size;
  plan = best.plan;
  plan.size = size;
  plan.total_cost = cost_of(best);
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
