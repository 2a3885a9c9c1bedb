// The sum over Gauss points with a split kernel: its long-range part by a mesh method, and the rest
// pair by pair.
#pragma once

#include "core/engine/job.hpp"
#include "core/mesh/short_range.hpp"

namespace ddforce {

class MeshSum {
 public:
  using Sources = ShortRangeSum::Side<ddf_point>;
  using Targets = ShortRangeSum::Side<Vec3>;

  explicit MeshSum(Services& services)
      : services_(services), own_pairs_(services), ghost_pairs_(services) {}

  /// Comes before the two parts. Collective.
  void prepare(const Job& job);

  /// Leaves it to the backlog to add the short-range part to each target segment's result. `ghosts`
  /// are other ranks' sources within the cutoff.
  void queue_short_range(const Job& job, const Sources& sources, const Sources& ghosts,
                         const Targets& targets, std::span<EndStress> results, Backlog& backlog);

  /// Writes the long-range stress at the targets. Collective.
  FarFieldSize long_range(const Job& job, std::span<const ddf_point> sources,
                          std::span<const Vec3> targets, std::span<Stress> stress);

 private:
  Services& services_;
  ShortRangeSum own_pairs_;
  ShortRangeSum ghost_pairs_;
  std::shared_ptr<void> split_;
  double cutoff_ = 0;
};

}  // namespace ddforce
