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

  explicit MeshSum(Services& services) : services_(services), short_range_(services) {}

  /// Writes the stress at the targets. `ghosts` are other ranks' sources within the cutoff.
  /// Collective.
  FarFieldSize evaluate(const Job& job, const Sources& sources, const Sources& ghosts,
                        const Targets& targets, std::span<Stress> stress);

 private:
  Services& services_;
  ShortRangeSum short_range_;
  std::shared_ptr<void> split_;
  double cutoff_ = 0;
};

}  // namespace ddforce
