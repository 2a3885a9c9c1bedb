// The sum over Gauss points by a fast multipole method, on all ranks.
#pragma once

#include "core/engine/job.hpp"
#include "core/periodic/image_table.hpp"
#include "core/tree/near_field.hpp"
#include "core/tree/remote_sources.hpp"
#include "core/tree/sorted_points.hpp"

namespace ddforce {

class TreeSum {
 public:
  explicit TreeSum(Services& services);

  /// Writes the stress at the targets. The points may be on any rank, and are wrapped in place.
  /// Collective.
  FarFieldSize evaluate(const Job& job, std::span<ddf_point> sources, std::span<Vec3> targets,
                        std::span<Stress> stress);

 private:
  void choose_root_offsets(const Job& job);
  void traverse(const Job& job, const Partition& partition);
  /// The cost of each target, summed from the first.
  std::vector<double> work_before_targets(const Job& job) const;
  void traverse_in_balance(const Job& job, std::span<ddf_point> sources, std::span<Vec3> targets);
  void count_interactions();
  /// Returns the size of the smallest cell that translates, or infinity.
  double prepare_tables(const Job& job);
  void sum_near_and_fetch(const Job& job, const Expansions::Inputs& in);

  Services& services_;
  Stencil stencil_;
  std::vector<Coordinates> root_offsets_;
  SortedPoints<ddf_point> sources_;
  SortedPoints<Vec3> targets_;
  Octree tree_;
  Traversal traversal_;
  Expansions expansions_;
  NearField near_field_;
  RemoteSources remote_;
  ImageTable image_table_;
  Buffer<Stress> stress_;
  Buffer<Stress> far_stress_;
};

}  // namespace ddforce
