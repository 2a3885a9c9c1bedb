#include "plugins/support/interpolation/tuner.hpp"

#include <limits>

#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::interpolation {
namespace {

constexpr Index kMinOrder = 2;

/// Offsets of a stencil for each of its near cells, as in the classical 316 for 27.
constexpr double kOffsetsPerNearCell = 316.0 / 27;

}  // namespace

InterpolationTuner::InterpolationTuner(plugin::Host host, const FarKernel& kernel,
                                       const Scheme& scheme)
    : host_(host), kernel_(&kernel), scheme_(scheme) {
  for (Index order = 1; order <= kMaxOrder; ++order) {
    const AxisBasis basis = scheme.basis(order);
    orders_[order] = {errors::kInterpolationOverProbe * basis.leading_error(),
                      errors::interpolation_noise(basis.noise_gain())};
  }
}

void InterpolationTuner::plan(const ddf_problem& problem, ddf_plan& plan) {
  if (problem.order != 0 && (problem.order < kMinOrder || problem.order > kMaxOrder)) {
    throw Error(DDF_UNSUPPORTED, "the order of ", scheme_.name, " must be from ", kMinOrder, " to ",
                kMaxOrder, ", but is ", problem.order);
  }
  if (problem.order == 0 && problem.tolerance < scheme_.min_tolerance) {
    throw Error(DDF_UNSUPPORTED, scheme_.name, " cannot bring the far field's error below ",
                rounded(scheme_.min_tolerance), ", and ", rounded(problem.tolerance), " is needed");
  }
  follow(Basis::from(problem.shape));
  const ProbedSeparations& probes = probes_for(shape_);
  describe(problem,
           problem.order != 0 ? for_order(problem, probes) : for_tolerance(problem, probes), plan);
}

/// Guesses how long a table will serve: in a box that deforms, as long as the last shape did.
void InterpolationTuner::follow(const Basis& shape) {
  constexpr double kSmallStrain = 0.02;
  ++shape_age_;
  if (shape != shape_) {
    const Basis change{{shape[0] - shape_[0], shape[1] - shape_[1], shape[2] - shape_[2]}};
    table_life_ = change.longest_edge() < kSmallStrain ? shape_age_ : costs::kTableLife;
    shape_age_ = 0;
    shape_ = shape;
    if (scheme_.multiplicity != nullptr) multiplicity_ = scheme_.multiplicity(*kernel_, shape);
  }
  table_life_ = std::min(std::max(table_life_, shape_age_), costs::kTableLife);
}

/// The shape is rounded, so that a box that deforms slowly is seldom probed again.
const ProbedSeparations& InterpolationTuner::probes_for(const Basis& shape) {
  constexpr std::size_t kMaxRemembered = 64;
  std::array<double, 9> key{};
  shape.store(key.data());
  for (double& value : key) value = std::round(64 * value) / 64;
  if (!probed_.contains(key)) {
    if (probed_.size() == kMaxRemembered) probed_.clear();
    probed_.emplace(key, probe_separations(host_, *kernel_, Basis::from(key.data())));
  }
  return probed_.at(key);
}

double InterpolationTuner::error(const ProbedSeparation& probed, Index order) const {
  return orders_[order].error_factor * probed.coefficients[order];
}

/// Linear in the logarithm of the error, between two whole orders.
double InterpolationTuner::needed_order(const ProbedSeparation& probed, double accuracy) const {
  Index order = kMinOrder;
  while (order < kMaxOrder && error(probed, order) > accuracy) ++order;
  const double spare = std::log(accuracy / error(probed, order)) /
                       std::log(error(probed, order - 1) / error(probed, order));
  return static_cast<double>(order) - std::clamp(spare, 0.0, 1.0);
}

InterpolationTuner::Choice InterpolationTuner::choice(const ProbedSeparations& probes,
                                                      Index separation, Index order,
                                                      double accuracy, double tolerance) const {
  const ProbedSeparation& probed = probes[separation];
  const double single_noise = orders_[order].noise_factor * std::numeric_limits<float>::epsilon();
  const Setting setting{order, single_noise < std::min(accuracy, tolerance) ? 4 : 8,
                        -std::ilogb(std::max(accuracy, scheme_.min_tolerance))};
  return {setting, separation, probed.near_cells,
          scheme_.estimate({setting, kOffsetsPerNearCell * probed.near_cells,
                            needed_order(probed, setting.accuracy()),
                            static_cast<double>(kernel_->inputs()),
                            static_cast<double>(kernel_->functions()),
                            kernel_->traits().tensor_cost, multiplicity_})};
}

/// The classical stencil, with every other error kept below that of the interpolation.
InterpolationTuner::Choice InterpolationTuner::for_order(const ddf_problem& problem,
                                                         const ProbedSeparations& probes) const {
  const double accuracy = error(probes[0], problem.order) / 2;
  const Choice given = choice(probes, 0, problem.order, accuracy, problem.tolerance);
  if (given.estimate.peak_bytes() > static_cast<double>(host_->memory_limit)) {
    throw Error(DDF_LIMIT_EXCEEDED, "the tables of ", scheme_.name, " at order ", problem.order,
                " would take about ", rounded(given.estimate.peak_bytes()),
                " bytes to build, but memory_limit is ", host_->memory_limit);
  }
  return given;
}

InterpolationTuner::Choice InterpolationTuner::for_tolerance(
    const ddf_problem& problem, const ProbedSeparations& probes) const {
  const double tolerance = problem.tolerance;
  const auto meets = [&](const ProbedSeparation& probed, Index order) {
    const double noise = orders_[order].noise_factor * std::numeric_limits<double>::epsilon();
    return error(probed, order) + noise <= tolerance;
  };
  std::optional<Choice> best;
  double least_cost = std::numeric_limits<double>::infinity();
  double least_bytes = least_cost;
  for (Index separation = 0; separation < std::ssize(probes); ++separation) {
    Index order = kMinOrder;
    while (order <= kMaxOrder && !meets(probes[separation], order)) ++order;
    if (order > kMaxOrder) continue;
    const Choice next = choice(probes, separation, order, tolerance, tolerance);
    least_bytes = std::min(least_bytes, next.estimate.peak_bytes());
    if (next.estimate.peak_bytes() > static_cast<double>(host_->memory_limit)) continue;
    ddf_plan plan{};
    describe(problem, next, plan);
    const double cost = costs::with_setup(plan.total_cost, plan.setup_cost);
    if (cost < least_cost) {
      least_cost = cost;
      best = next;
    }
  }
  if (best) return *best;
  const std::string goal =
      text(scheme_.name, " cannot bring the far field's error down to ", rounded(tolerance));
  if (std::isinf(least_bytes)) throw Error(DDF_UNSUPPORTED, goal, " with this kernel");
  throw Error(DDF_UNSUPPORTED, goal, ": its tables would take about ", rounded(least_bytes),
              " bytes to build, but memory_limit is ", host_->memory_limit);
}

void InterpolationTuner::describe(const ddf_problem& problem, const Choice& choice,
                                  ddf_plan& plan) const {
  const auto& [order, real_bytes, accuracy_bits] = choice.setting;
  plan.order = order;
  plan.real_bytes = real_bytes;
  plan.notes[0] = accuracy_bits;
  plan.min_distance = kSeparations[choice.separation];
  plan.multipole_reals = term_count(order) * kernel_->inputs();
  plan.local_reals = term_count(order) * kernel_->outputs();

  plan.translation_cost = choice.estimate.translation_cost;
  plan.cell_cost = choice.estimate.transform_cost + costs::interpolation_cell(order, real_bytes);
  plan.point_cost = costs::interpolation_point(order, real_bytes);
  plan.setup_cost = choice.estimate.build_cost;
  // In a box that deforms, tables have a shorter life, and building them is part of each
  // evaluation.
  const auto points = static_cast<double>(problem.sources + problem.targets + 1) / 2;
  plan.point_cost += plan.setup_cost * (1 / table_life_ - 1 / costs::kTableLife) / points;
  plan.takes_order = scheme_.takes_order ? 1 : 0;
  plan.total_cost = costs::tree(
      problem, plan, {choice.near_cells, kernel_->traits().pair_cost, choice.estimate.table_bytes});
}

}  // namespace ddforce::interpolation
