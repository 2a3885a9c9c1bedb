// Keeps the promise on `tol` where the terms of the sum nearly cancel.
//
// Each approximation's error is a fraction of the terms that it handles, and the usual budget takes
// the result to be about as large as they are. So after a pass the two are compared, and if the
// result is much smaller the pass is redone with a margin. The margin is kept for the next
// evaluation, and given up when it is no longer needed.
#pragma once

#include "core/engine/solver.hpp"

namespace ddforce {

class CheckedSolver {
 public:
  explicit CheckedSolver(Services& services) : services_(services) {}

  /// The targets are the sources, or points. Collective.
  Outcome evaluate(const Request& request, std::span<EndStress> results);

  /// Of the last evaluation.
  const std::shared_ptr<Material>& material() const { return solver_->material(); }

  /// False before the first evaluation, and after one that failed.
  bool is_running() const { return solver_ != nullptr; }
  /// Forgets its plans, but holds on to their tables until the next evaluation is done.
  void restart() noexcept;
  /// Forgets the tables too.
  void reset() {
    solver_.reset();
    held_tables_.clear();
    margins_ = {};
  }

 private:
  /// How many times larger than the result the near and the far terms are, beyond the usual.
  struct Margins {
    double near = 1;
    double far = 1;
  };

  Outcome evaluate_with_margins(const Request& request, std::span<EndStress> results);
  Margins margins_for_forces(const Request& request, const Outcome& outcome,
                             std::span<const EndStress> results) const;
  Margins margins_for_points(const Request& request, const Outcome& outcome,
                             std::span<const EndStress> results) const;

  Services& services_;
  std::unique_ptr<Solver> solver_;
  std::vector<TableCache::Table> held_tables_;
  Margins margins_;
};

}  // namespace ddforce
