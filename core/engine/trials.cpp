#include "core/engine/trials.hpp"

namespace ddforce {

std::unique_ptr<TrialSolver> Trials::borrow_solver() {
  {
    const std::lock_guard lock(mutex_);
    if (!idle_.empty()) {
      std::unique_ptr<TrialSolver> solver = std::move(idle_.back());
      idle_.pop_back();
      return solver;
    }
  }
  return std::make_unique<TrialSolver>(field_, services_.host()->simd);
}

TrialResults Trials::forces(const Team& team, const TrialBatch& batch) {
  // So many trials share their vectors of pairs.
  constexpr Index kBlock = 8;
  const Units& units = field_.units();
  for (const Trial& trial : batch.trials)
    require_below(trial.replaced, std::ssize(field_.layout().wholes()), "replaced");
  batch.segments.check(team);
  check_core_energies(batch.core_energies);
  Buffer<Segment> segments;
  units.convert(team, batch.segments, segments);

  Buffer<EndStress> stress(segments.size());
  TrialResults results{{}, std::vector<Index>(batch.trials.size())};
  team.for_blocks(std::ssize(batch.trials), kBlock, [&](Index first, Index end, int /*thread*/) {
    std::unique_ptr<TrialSolver> solver = borrow_solver();
    solver->solve(team, batch.trials.subspan(first, end - first), segments, stress,
                  std::span(results.strays).subspan(first, end - first));
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(solver));
  });
  for (Index t = 0; t < std::ssize(batch.trials) && !batch.may_stray; ++t) {
    if (results.strays[t] < 0) continue;
    throw Error(DDF_MOVED_TOO_FAR, "trial segment ", batch.trials[t].first + results.strays[t],
                " strays more than max_move, ",
                rounded(field_.anchors().limits.max_move * units.length()),
                ", from the frozen segments");
  }
  find_end_forces(team, field_.kernel(), units,
                  {services_.options, DDF_PART_ALL, batch.core_energies}, segments, stress,
                  results.forces);
  return results;
}

}  // namespace ddforce
