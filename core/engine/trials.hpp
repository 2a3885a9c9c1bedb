// Trials on a frozen network, in the host's units. Several of the host's threads may ask at once.
#pragma once

#include <mutex>

#include "core/engine/end_forces.hpp"
#include "core/stepping/trial_solver.hpp"

namespace ddforce {

struct TrialBatch {
  std::span<const Trial> trials;
  NetworkView segments;                   ///< of all the trials, in turn
  std::span<const double> core_energies;  ///< of those, or none for the option
  bool may_stray;  ///< a trial that strays is marked, and does not fail the call
};

struct TrialResults {
  Buffer<EndForces> forces;   ///< on each segment
  std::vector<Index> strays;  ///< for each trial, as in TrialSolver::solve
};

class Trials {
 public:
  Trials(const Services& services, const FrozenField& field) : services_(services), field_(field) {}

  TrialResults forces(const Team& team, const TrialBatch& batch);

 private:
  std::unique_ptr<TrialSolver> borrow_solver();

  const Services& services_;
  const FrozenField& field_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<TrialSolver>> idle_;
};

}  // namespace ddforce
