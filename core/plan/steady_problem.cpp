#include "core/plan/steady_problem.hpp"

#include "core/math/round_number.hpp"

namespace ddforce {
namespace {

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

/// The relative error of the far field, if tables for one shape are used in cells of the other.
double shape_error(const Kernel& kernel, const Basis& assumed, const Basis& actual) {
  const double strain = strain_between(assumed, actual);
  return strain == 0 ? 0 : std::max(kernel.sharpness(), 1.0) * strain;
}

/// With each component a multiple of 2^exponent, and then scaled to a volume of one.
Basis rounded_shape(Basis shape, int exponent) {
  for (Vec3& edge : shape.edges) {
    for (Index axis = 0; axis < 3; ++axis) edge[axis] = round_to_power(edge[axis], exponent);
  }
  return 1 / std::cbrt(shape.determinant()) * shape;
}

}  // namespace

// A new shape takes only half of what is allowed, so that a box that trembles keeps it.
void SteadyProblem::follow_shape(const Kernel& kernel, const RootCell& root, double tolerance) {
  constexpr int kCoarsestExponent = -8;
  constexpr int kFinestExponent = -48;
  double* const kept = problem_.fields.shape;
  const double allowed = errors::kShapeShare * tolerance;
  const Basis actual = 1 / root.size() * root.edges();
  if (last_root_ && shape_error(kernel, Basis::from(kept), actual) <= allowed) return;
  for (int exponent = kCoarsestExponent; exponent >= kFinestExponent; --exponent) {
    const Basis shape = rounded_shape(actual, exponent);
    if (shape_error(kernel, shape, actual) <= allowed / 2) return shape.store(kept);
  }
  actual.store(kept);
}

// An open edge is kept while it is long enough, and not much too long.
void SteadyProblem::follow_hull(const Lattice& lattice, const Bounds& contents) {
  const Basis last = Basis::from(problem_.fields.hull);
  Basis hull = lattice.edges();
  Vec3 corner;
  for (Index axis = lattice.dimensions(); axis < 3; ++axis) {
    const double needed = std::max(contents.extent()[axis], 1.0);
    const double kept = norm(last[axis]);
    corner += contents.low[axis] * hull[axis];
    hull[axis] =
        (kept >= needed && kept <= 1.2 * needed ? kept : round_up_geometrically(needed, 8)) *
        hull[axis];
  }
  hull.store(problem_.fields.hull);
  corner.store(problem_.fields.hull_corner);
}

const Problem& SteadyProblem::follow(TableCache& tables, const Kernel& kernel,
                                     const Request& request, const Survey& survey,
                                     PointOrders orders, double tolerance) {
  const RootCell& root = survey.root;
  ddf_problem& problem = problem_.fields;
  Crowding crowding = survey.crowding;
  for (double& count : crowding) count *= static_cast<double>(orders.source);

  bool changed = catch_up(problem.sources, survey.source_pieces * orders.source);
  changed |= catch_up(problem.targets, survey.target_pieces * orders.target);
  changed |= catch_up(problem.line_spacing, survey.line_spacing);
  changed |= std::abs(root.size() - problem.root_size) > 0.05 * root.size();
  // Levels with a few pieces a cell are both noisy and of no account.
  for (int level = 0; level <= kMaxLevel; ++level)
    changed |= std::abs(crowding[level] - problem_.crowding[level]) > 0.3 * crowding[level] + 20;
  if (changed) problem_.crowding = crowding;

  follow_shape(kernel, root, tolerance);
  // The tables of a box that is deforming will not be asked for again, and would fill the disk.
  const double step = last_root_ ? strain_between(*last_root_, root.edges()) : 0;
  if (step > 0 && step < kLargestStep) tables.stop_storing();
  last_root_ = root.edges();

  Basis periods{};
  std::copy_n(request.lattice.edges().edges.begin(), request.lattice.dimensions(),
              periods.edges.begin());
  periods.store(problem.box);
  follow_hull(request.lattice, survey.contents());
  problem.size = sizeof(problem);
  problem.tolerance = tolerance;
  problem.order = request.order;
  problem.periodic_axes = request.lattice.dimensions();
  problem.min_cutoff = std::max(4.0, survey.longest_piece / static_cast<double>(orders.source));
  problem.root_size = root.size();
  problem.target_kind =
      request.kind == Request::Targets::kSources ? DDF_TARGETS_ON_LINES : DDF_TARGETS_ANYWHERE;
  return problem_;
}

}  // namespace ddforce
