#include "core/engine/checked_solver.hpp"

#include <numbers>

#include "core/engine/node_sketch.hpp"

namespace ddforce {
namespace {

constexpr double kQuarterOverPi = std::numbers::inv_pi / 4;
/// The budget holds for terms this many times as large as the result; methods are fitted to it.
constexpr double kUsualExcess = 3;
/// Stress can vanish by symmetry, and then no margin would be enough.
constexpr double kWidestMargin = 1024;

/// Margins are powers of four, so that they rarely change.
double margin_for(double needed) {
  return needed > 1 ? std::min(round_up_geometrically(needed, 0.5), kWidestMargin) : 1;
}

}  // namespace

void CheckedSolver::restart() noexcept {
  try {
    if (solver_) held_tables_ = services_.tables.resident();
  } catch (const std::bad_alloc&) {
    held_tables_.clear();
  }
  solver_.reset();
}

Outcome CheckedSolver::evaluate(const Request& request, std::span<EndStress> results) try {
  const Outcome outcome = evaluate_with_margins(request, results);
  held_tables_.clear();
  services_.report.choose("kernel", Value::word(material()->kernel.plugin().name));
  return outcome;
} catch (const Error&) {
  restart();  // the ranks may have stopped at different places, with different tables
  throw;
} catch (...) {
  reset();  // memory is short
  throw;
}

Outcome CheckedSolver::evaluate_with_margins(const Request& request, std::span<EndStress> results) {
  const bool at_points = request.kind == Request::Targets::kPoints;
  for (;;) {
    // Away from closed loops the stress is a difference of its terms, and one order less accurate.
    auto budget = ErrorBudget::share(services_.options.number("tol") / (at_points ? 2 : 1),
                                     margins_.near, margins_.far);
    if (!request.expects_mesh(services_.registry)) budget = budget.for_tree();
    if (!solver_ || solver_->material()->budget != budget) {
      solver_.reset();
      services_.report.time("tables",
                            [&] { solver_ = std::make_unique<Solver>(services_, budget); });
    }
    services_.report.count("passes", 1);
    Outcome outcome;
    try {
      outcome = solver_->evaluate(request, results);
    } catch (const Error& error) {
      if (error.status() != DDF_UNSUPPORTED || margins_.far == 1) throw;
      const double margin = std::exchange(margins_, {}).far;
      throw Error(DDF_UNSUPPORTED, "the terms of this sum nearly cancel, so that tol takes ",
                  margin, " times the usual accuracy; ", error.what());
    }
    if (outcome.sources.length == 0 || outcome.targets.count == 0) return outcome;

    Margins needed;
    services_.report.time("plan", [&] {
      needed = at_points ? margins_for_points(request, outcome, results)
                         : margins_for_forces(request, outcome, results);
    });
    if (request.order > 0) needed.far = 1;  // the user has taken charge of it
    const Margins next{margin_for(needed.near), margin_for(needed.far)};
    if (next.near <= margins_.near && next.far <= margins_.far) {
      margins_ = {std::min(margins_.near, margin_for(2 * needed.near)),
                  std::min(margins_.far, margin_for(2 * needed.far))};
      return outcome;
    }
    margins_ = {std::max(margins_.near, next.near), std::max(margins_.far, next.far)};
    services_.log.write(DDF_LOG_DEBUG, "the terms nearly cancel: evaluating again with margins of ",
                        margins_.near, " near and ", margins_.far, " far");
  }
}

CheckedSolver::Margins CheckedSolver::margins_for_forces(const Request& request,
                                                         const Outcome& outcome,
                                                         std::span<const EndStress> results) const {
  const Survey& survey = outcome.sources;
  // A neighbour pushes a node with about b^2 / 4 pi, and a line at distance d with length / d of
  // it.
  const double neighbour = kQuarterOverPi * survey.burgers_squared;
  const double floor = survey.force_floor(request.lattice);
  const double result =
      std::max(nodal_force_norm(services_, request.lattice, request.sources, results) /
                   std::sqrt(survey.count),
               floor);
  const double far =
      std::max(outcome.far_stress * std::sqrt(survey.burgers_squared) * survey.typical_length / 3,
               3 * neighbour * std::min(survey.typical_length / outcome.far_range, 1.0));
  // Forces near the floor mark a regular array, whose Bragg peaks a mesh aliases all in step: up to
  // 7 times the usual error, on square arrays of edge lines.
  const double aliased = outcome.on_mesh ? 8 * square(floor / result) : 0;
  return {neighbour / result / kUsualExcess, std::max(far / result / kUsualExcess, aliased)};
}

CheckedSolver::Margins CheckedSolver::margins_for_points(const Request& request,
                                                         const Outcome& outcome,
                                                         std::span<const EndStress> results) const {
  // Seen from far outside, the segments' fields cancel to that of a dipole, but their errors do
  // not.
  const Survey& survey = outcome.sources;
  const Lattice& lattice = request.lattice;
  const double strength =
      kQuarterOverPi * std::sqrt(survey.burgers_squared * survey.count) * survey.typical_length;
  const double width_squared = square(survey.line_spacing(lattice)) +
                               norm_squared(lattice.edges().combine(survey.bounds.extent())) / 4;
  const Vec3 centre = lattice.edges().combine(survey.bounds.centre());
  std::array<double, 2> squares{};
  for (Index i = 0; i < std::ssize(results); ++i) {
    squares[0] += norm_squared(results[i].mean());
    squares[1] +=
        square(strength / (width_squared + norm_squared(request.targets[i].start - centre)));
  }
  services_.ranks.reduce(squares, Communicator::Reduction::kSum);
  const double result = std::sqrt(squares[0] / outcome.targets.count);
  const double terms = std::sqrt(squares[1] / outcome.targets.count);
  const double far = std::max(outcome.far_stress, std::isfinite(outcome.far_range) ? terms : 0);
  // If a mesh carries all the stress, the sources may be small loops. As dipoles they are rougher
  // than lines: up to 4 times the usual error, in a plate of aspect ratio 50.
  const double share = std::min(outcome.far_stress / result, 1.0);
  const double rough = outcome.on_mesh ? 6 * square(square(share)) : 0;
  return {terms / result / kUsualExcess, std::max(far / result / kUsualExcess, rough)};
}

}  // namespace ddforce
