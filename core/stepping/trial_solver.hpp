// The stress along trial segments that would take the place of some segments of a frozen network.
//
// A trial segment borrows the far stress of the anchor that it lies along. It feels that anchor's
// near segments, less those that are replaced, and the other segments of its trial.
#pragma once

#include "core/stepping/frozen_field.hpp"

namespace ddforce {

struct Trial {
  std::span<const Index> replaced;
  Index first;  ///< its segments, among those of all trials
  Index count;
};

/// One thread's scratch space. It only reads the frozen field, so several may work at once.
class TrialSolver {
 public:
  TrialSolver(const FrozenField& field, int simd)
      : field_(field),
        integrator_(field.kernel(), field.kernel().orders(), simd),
        images_(field.images()) {}

  /// Fills in the trials' rows of `stress`. For each trial, `strays` receives -1, or the place in
  /// it of a segment that is farther than max_move from the anchors; its stress is then zero.
  void solve(const Team& team, std::span<const Trial> trials, std::span<const Segment> segments,
             std::span<EndStress> stress, std::span<Index> strays);

 private:
  Index find_parts(const Trial& trial, std::span<const Segment> segments);
  void add_sources(const Part& part, std::span<const Segment> trial, double* moments);

  const FrozenField& field_;
  PairIntegrator integrator_;
  LiveImages::Sum images_;
  Buffer<Part> parts_;
  std::vector<Index> ends_;  // of each trial's parts
  Buffer<EndStress> along_parts_;
  std::vector<Index> gone_;    // the rows that one trial replaces, sorted
  std::vector<bool> is_near_;  // of those, to one part
};

}  // namespace ddforce
