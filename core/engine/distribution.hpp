// Shares the pieces among the ranks for one evaluation, and brings the results back.
//
// A rank works on one stretch of the Morton curve, whichever pieces the host gave it. The stretches
// first hold equal numbers of pieces. If a sample of the pieces then shows that their work differs,
// they are cut again. Last, each rank fetches as ghosts the sources within reach of its targets.
#pragma once

#include "core/parallel/shuffle.hpp"
#include "core/plan/survey.hpp"
#include "core/terms/term.hpp"

namespace ddforce {

class Distribution {
 public:
  explicit Distribution(Services& services)
      : services_(services), sources_(services), other_targets_(services) {}

  /// The batch lasts until the next call, and the pieces must until `collect`. Collective.
  Batch distribute(const Job& job, CutNetwork& pieces, std::span<const Demand> demands);

  /// From the terms' sum to the moments along the targets that the host gave this rank, which must
  /// be zero. Collective.
  void collect(const Plan& plan, Sum& sum, CutNetwork& pieces, FieldRows& moments);

 private:
  /// The sources or the targets that this rank works on.
  struct Share {
    explicit Share(Services& services) : shuffle(services.team, services.ranks) {}

    Shuffle<Segment> shuffle;
    SegmentTree tree;
  };

  Share& targets(const CutNetwork& pieces) {
    return pieces.targets_are_sources ? sources_ : other_targets_;
  }
  Partition equal_numbers(const RootCell& root, std::span<const Segment> pieces) const;
  /// None if the present partition is good enough.
  std::optional<Partition> equal_work(const Plan& plan, const SegmentTree& targets,
                                      std::span<const Demand> demands) const;
  double work_of(const Plan& plan, const SegmentTree& targets, Index target,
                 std::span<const Demand> demands) const;
  void send(const RootCell& root, std::span<const Segment> pieces, const Partition& partition,
            Share& share);
  void fetch_ghosts(const Lattice& lattice, const SegmentTree& targets,
                    std::span<const Demand> demands);

  Services& services_;
  Share sources_;
  Share other_targets_;
  SegmentTree ghosts_;
  Buffer<ddf_point> source_points_;
  Buffer<Vec3> target_points_;
};

}  // namespace ddforce
