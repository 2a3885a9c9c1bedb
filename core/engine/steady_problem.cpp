#include "core/engine/steady_problem.hpp"

namespace ddforce {
namespace {

/// Takes a new value only if it differs by more than a twentieth.
template <class Number>
bool catch_up(Number& kept, Number now) {
  const bool moved = std::abs(static_cast<double>(now - kept)) > 0.05 * static_cast<double>(now);
  if (moved) kept = now;
  return moved;
}

}  // namespace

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

  // A strain e changes the far field by a few e, so tables for a slightly different shape serve.
  const double tolerance = facts.tolerance;
  const Basis shape = 1 / root.size() * root.edges();
  const Basis kept = Basis::from(problem_.shape);
  const double strain =
      norm(shape[0] - kept[0]) + norm(shape[1] - kept[1]) + norm(shape[2] - kept[2]);
  if (strain > tolerance / 10) shape.store(problem_.shape);
  if (strain > tolerance / 10 && strain < 0.05) tables.stop_storing();

  Basis periods{};
  std::copy_n(facts.lattice.edges().edges.begin(), facts.lattice.dimensions(),
              periods.edges.begin());
  periods.store(problem_.box);
  problem_.size = sizeof(problem_);
  problem_.tolerance = tolerance;
  problem_.order = facts.order;
  problem_.periodic_axes = facts.lattice.dimensions();
  problem_.min_cutoff = std::max(4.0, facts.longest_piece / static_cast<double>(source_order));
  problem_.root_size = root.size();
  problem_.levels = std::ssize(crowding_);
  problem_.crowding = crowding_.data();
  return problem_;
}

}  // namespace ddforce
