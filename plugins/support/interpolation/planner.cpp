#include "plugins/support/interpolation/planner.hpp"

#include <limits>

namespace ddforce::interpolation {
namespace {

constexpr Index kMinOrder = 2;

/// The probe gives the relative error of the distant stress of unrelated point sources. That of
/// lines was measured, at orders 2 to 10, as this many times the probe's: 0.3 for random ones, 0.45
/// along the cells' axes, and 1.3 on their very edges. This factor leaves the first kind 0.4 of the
/// problem's tolerance, and the last kind within twice it.
constexpr double kErrorPerCoefficient = 0.75;

/// The cost of building a table is spread over this many evaluations, unless the box deforms. So a
/// long build is not chosen to save a moment.
constexpr double kTableLife = 300;

/// The kernel's tensor costs about this many of its vectorised pairs, in both built-in kernels.
constexpr double kPairsPerSample = 40;

/// Offsets of a stencil for each of its near cells, as in the classical 316 for 27.
constexpr double kOffsetsPerNearCell = 316.0 / 27;

}  // namespace

Planner::Planner(plugin::Host host, const FarKernel& kernel, const Scheme& scheme)
    : host_(host), kernel_(&kernel), scheme_(scheme) {
  for (Index order = 1; order <= kMaxOrder; ++order) {
    const AxisBasis basis = scheme.basis(order);
    // Noise is amplified along the three axes of both cells. The constants bound the difference
    // between single and double precision at orders 4 to 10, for lines on the cells' edges.
    orders_[order] = {kErrorPerCoefficient * basis.leading_error(),
                      12 + 4 * cube(basis.noise_gain())};
  }
}

void Planner::plan(const ddf_problem& problem, ddf_plan& plan) {
  if (problem.order != 0 && (problem.order < kMinOrder || problem.order > kMaxOrder)) {
    throw Error(DDF_UNSUPPORTED, "the order of ", scheme_.name, " must be from ", kMinOrder, " to ",
                kMaxOrder, ", but is ", problem.order);
  }
  if (problem.order == 0 && problem.tolerance < scheme_.min_tolerance) {
    throw Error(DDF_UNSUPPORTED, scheme_.name, " cannot bring the far field's error below ",
                rounded(scheme_.min_tolerance), ", and ", rounded(problem.tolerance), " is needed");
  }
  follow(Basis::from(problem.shape));
  const Stencils& stencils = stencils_for(shape_);
  describe(problem,
           problem.order != 0 ? for_order(problem, stencils) : for_tolerance(problem, stencils),
           plan);
}

/// Guesses how long a table will serve: in a box that deforms, as long as the last shape did.
void Planner::follow(const Basis& shape) {
  constexpr double kSmallStrain = 0.02;
  ++shape_age_;
  if (shape != shape_) {
    const Basis change{{shape[0] - shape_[0], shape[1] - shape_[1], shape[2] - shape_[2]}};
    table_life_ = change.longest_edge() < kSmallStrain ? shape_age_ : kTableLife;
    shape_age_ = 0;
    shape_ = shape;
    if (scheme_.multiplicity != nullptr) multiplicity_ = scheme_.multiplicity(*kernel_, shape);
  }
  table_life_ = std::min(std::max(table_life_, shape_age_), kTableLife);
}

/// The shape is rounded, so that a box that deforms slowly is seldom probed again.
const Stencils& Planner::stencils_for(const Basis& shape) {
  constexpr std::size_t kMaxRemembered = 64;
  std::array<double, 9> key{};
  shape.store(key.data());
  for (double& value : key) value = std::round(64 * value) / 64;
  if (!probed_.contains(key)) {
    if (probed_.size() == kMaxRemembered) probed_.clear();
    probed_.emplace(key, probe_stencils(host_, *kernel_, Basis::from(key.data())));
  }
  return probed_.at(key);
}

double Planner::error(const Stencil& stencil, Index order) const {
  return orders_[order].error_factor * stencil.coefficients[order];
}

/// Linear in the logarithm of the error, between two whole orders.
double Planner::needed_order(const Stencil& stencil, double accuracy) const {
  Index order = kMinOrder;
  while (order < kMaxOrder && error(stencil, order) > accuracy) ++order;
  const double spare = std::log(accuracy / error(stencil, order)) /
                       std::log(error(stencil, order - 1) / error(stencil, order));
  return static_cast<double>(order) - std::clamp(spare, 0.0, 1.0);
}

Planner::Choice Planner::choice(const Stencils& stencils, Index separation, Index order,
                                double accuracy, double tolerance) const {
  const Stencil& stencil = stencils[separation];
  const double single_noise = orders_[order].noise_factor * std::numeric_limits<float>::epsilon();
  const Setting setting{order, single_noise < std::min(accuracy, tolerance) ? 4 : 8,
                        -std::ilogb(std::max(accuracy, scheme_.min_tolerance))};
  return {setting, separation,
          scheme_.estimate({setting, kOffsetsPerNearCell * stencil.near_cells,
                            needed_order(stencil, setting.accuracy()),
                            static_cast<double>(kernel_->inputs()),
                            static_cast<double>(kernel_->functions()),
                            kPairsPerSample * kernel_->traits().pair_cost, multiplicity_})};
}

/// The classical stencil, with every other error kept below that of the interpolation.
Planner::Choice Planner::for_order(const ddf_problem& problem, const Stencils& stencils) const {
  const double accuracy = error(stencils[0], problem.order) / 2;
  const Choice given = choice(stencils, 0, problem.order, accuracy, problem.tolerance);
  if (given.estimate.peak_bytes() > static_cast<double>(host_->memory_limit)) {
    throw Error(DDF_LIMIT_EXCEEDED, "the tables of ", scheme_.name, " at order ", problem.order,
                " would take about ", rounded(given.estimate.peak_bytes()),
                " bytes to build, but memory_limit is ", host_->memory_limit);
  }
  return given;
}

Planner::Choice Planner::for_tolerance(const ddf_problem& problem, const Stencils& stencils) const {
  const double tolerance = problem.tolerance;
  const auto meets = [&](const Stencil& stencil, Index order) {
    const double noise = orders_[order].noise_factor * std::numeric_limits<double>::epsilon();
    return error(stencil, order) + noise <= tolerance;
  };
  std::optional<Choice> best;
  double least_cost = std::numeric_limits<double>::infinity();
  double least_bytes = least_cost;
  for (Index separation = 0; separation < std::ssize(stencils); ++separation) {
    Index order = kMinOrder;
    while (order <= kMaxOrder && !meets(stencils[separation], order)) ++order;
    if (order > kMaxOrder) continue;
    const Choice next = choice(stencils, separation, order, tolerance, tolerance);
    least_bytes = std::min(least_bytes, next.estimate.peak_bytes());
    if (next.estimate.peak_bytes() > static_cast<double>(host_->memory_limit)) continue;
    const double cost = total_cost(problem, stencils[separation], next);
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

void Planner::describe(const ddf_problem& problem, const Choice& choice, ddf_plan& plan) const {
  const auto& [order, real_bytes, accuracy_bits] = choice.setting;
  plan.order = order;
  plan.real_bytes = real_bytes;
  plan.notes[0] = accuracy_bits;
  plan.min_distance = kSeparations[choice.separation];
  plan.multipole_reals = term_count(order) * kernel_->inputs();
  plan.local_reals = term_count(order) * kOutputs;

  const auto p = static_cast<double>(order);
  const auto bytes = static_cast<double>(real_bytes);
  plan.translation_cost = choice.estimate.translation_cost;
  // The passes up and down, as timed at orders 2 to 8.
  plan.cell_cost =
      choice.estimate.transform_cost + 150 * square(p) + 0.9 * bytes * square(square(p));
  plan.point_cost = 30 + 25 * p + 0.1 * bytes * cube(p);
  const auto points = static_cast<double>(problem.sources + problem.targets + 1) / 2;
  plan.point_cost += choice.estimate.build_cost / (table_life_ * points);
}

/// Of an evaluation on the best uniform tree. The core's own tree is cheaper, but ranks alike.
double Planner::total_cost(const ddf_problem& problem, const Stencil& stencil,
                           const Choice& choice) const {
  constexpr double kCostPerTableByte = 0.5;  // of reading it, at each level
  ddf_plan plan{};
  describe(problem, choice, plan);
  const auto sources = static_cast<double>(problem.sources);
  const auto targets = static_cast<double>(problem.targets);
  const double per_cell = 7 * stencil.near_cells * plan.translation_cost + plan.cell_cost;
  double far_cost = (sources + targets) / 2 * plan.point_cost;
  double least = std::numeric_limits<double>::max();
  for (Index level = 0; level < problem.levels; ++level) {
    const double crowding = problem.crowding[level];
    const double cells = std::min(targets, sources / std::max(crowding, 1.0));
    far_cost += cells * per_cell + kCostPerTableByte * choice.estimate.table_bytes;
    const double pairs = targets * stencil.near_cells * crowding;
    least = std::min(least, far_cost + pairs * kernel_->traits().pair_cost);
  }
  return least;
}

}  // namespace ddforce::interpolation
