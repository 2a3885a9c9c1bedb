#include "core/engine/steady_problem.hpp"

#include "core/math/round_number.hpp"
#include "core/math/spiral.hpp"

namespace ddforce {
namespace {

/// The share of the far field's tolerance that an outdated shape may take.
constexpr double kShapeShare = 0.25;

/// A box that changes by less than this between two evaluations is taken to be deforming.
constexpr double kLargestStep = 0.05;

/// Takes a new value only if it differs by more than a twentieth.
template <class Number>
bool catch_up(Number& kept, Number now) {
  const bool moved = std::abs(static_cast<double>(now - kept)) > 0.05 * static_cast<double>(now);
  if (moved) kept = now;
  return moved;
}

/// The Frobenius norm of F - I, where F takes the first edges to the second.
double strain_between(const Basis& from, const Basis& to) {
  const Basis dual = from.dual();
  const Basis change{{to[0] - from[0], to[1] - from[1], to[2] - from[2]}};
  double squares = 0;
  for (const Vec3 axis : Basis::identity().edges) {
    squares += norm_squared(change.combine(dual.project(axis)));
  }
  return std::sqrt(squares);
}

/// The relative change of the distant kernel for a unit strain, as a root mean square over
/// directions and over strains: r |grad K| / (sqrt(3) |K|). It is about 2 in an isotropic solid,
/// and larger in a crystal whose field is sharply peaked.
double measure_strain_sensitivity(const Kernel& kernel) {
  constexpr double kDistance = 1e3;
  constexpr double kStep = 1e-3;
  double sizes = 0;
  double changes = 0;
  for (const Vec3 direction : spiral_directions(64)) {
    std::array<Vec3, 4> separations{};
    separations.fill(kDistance * direction);
    for (Index axis = 0; axis < 3; ++axis) separations[axis][axis] += kStep * kDistance;
    std::array<Tensor, 4> tensors{};
    kernel.tensor(separations, tensors);
    const Tensor& here = tensors.back();
    for (Index c = 0; c < std::ssize(here); ++c) {
      sizes += square(here[c]);
      for (Index axis = 0; axis < 3; ++axis) changes += square(tensors[axis][c] - here[c]);
    }
  }
  return sizes > 0 ? std::sqrt(changes / (3 * sizes)) / kStep : 0;
}

/// With each component a multiple of 2^exponent, and then scaled to a volume of one.
Basis rounded_shape(Basis shape, int exponent) {
  for (Vec3& edge : shape.edges) {
    for (Index axis = 0; axis < 3; ++axis) edge[axis] = round_to_power(edge[axis], exponent);
  }
  return 1 / std::cbrt(shape.determinant()) * shape;
}

}  // namespace

double SteadyProblem::shape_error(const Kernel& kernel, const Basis& assumed, const Basis& actual) {
  const double strain = strain_between(assumed, actual);
  if (strain == 0) return 0;
  if (!strain_sensitivity_) strain_sensitivity_ = measure_strain_sensitivity(kernel);
  return std::max(*strain_sensitivity_, 1.0) * strain;
}

// A new shape takes only half of what is allowed, so that a box that trembles keeps it.
void SteadyProblem::follow_shape(const Facts& facts) {
  constexpr int kCoarsestExponent = -8;
  constexpr int kFinestExponent = -48;
  const double allowed = kShapeShare * facts.tolerance;
  const Basis actual = 1 / facts.root.size() * facts.root.edges();
  if (last_root_ && shape_error(facts.kernel, Basis::from(problem_.shape), actual) <= allowed) {
    return;
  }
  for (int exponent = kCoarsestExponent; exponent >= kFinestExponent; --exponent) {
    const Basis shape = rounded_shape(actual, exponent);
    if (shape_error(facts.kernel, shape, actual) <= allowed / 2) return shape.store(problem_.shape);
  }
  actual.store(problem_.shape);
}

const ddf_problem& SteadyProblem::follow(TableCache& tables, const Facts& facts, Index source_order,
                                         Index target_order) {
  const RootCell& root = facts.root;
  Crowding crowding = facts.crowding;
  for (double& count : crowding) count *= static_cast<double>(source_order);

  // Levels with a few pieces a cell are both noisy and of no account.
  bool changed = catch_up(problem_.sources, facts.source_pieces * source_order);
  changed |= catch_up(problem_.targets, facts.target_pieces * target_order);
  changed |= catch_up(problem_.line_spacing, facts.line_spacing);
  changed |= std::abs(root.size() - problem_.root_size) > 0.05 * root.size();
  for (int level = 0; level <= kMaxLevel; ++level) {
    changed |= std::abs(crowding[level] - crowding_[level]) > 0.3 * crowding[level] + 20;
  }
  if (changed) crowding_ = crowding;

  follow_shape(facts);
  // The tables of a box that is deforming will not be asked for again, and would fill the disk.
  const double step = last_root_ ? strain_between(*last_root_, root.edges()) : 0;
  if (step > 0 && step < kLargestStep) tables.stop_storing();
  last_root_ = root.edges();

  Basis periods{};
  std::copy_n(facts.lattice.edges().edges.begin(), facts.lattice.dimensions(),
              periods.edges.begin());
  periods.store(problem_.box);
  problem_.size = sizeof(problem_);
  problem_.tolerance = facts.tolerance;
  problem_.order = facts.order;
  problem_.target_kind = facts.target_kind;
  problem_.periodic_axes = facts.lattice.dimensions();
  problem_.min_cutoff = std::max(4.0, facts.longest_piece / static_cast<double>(source_order));
  problem_.root_size = root.size();
  problem_.levels = std::ssize(crowding_);
  problem_.crowding = crowding_.data();
  return problem_;
}

}  // namespace ddforce
