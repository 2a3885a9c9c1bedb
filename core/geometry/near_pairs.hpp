// The pairs of a target and a source segment that are within reach of each other.
#pragma once

#include "core/geometry/segment_tree.hpp"

namespace ddforce {

/// Scratch space for one thread's searches, on cache lines of its own.
class alignas(64) NearPairFinder {
 public:
  /// Calls visit(target, source, shift) for each pair whose target is in this leaf of `targets`.
  /// Both are places in their trees, and the source is to be moved by `shift`.
  template <class Visit>
  void for_each_pair(const Lattice& lattice, const SegmentTree& targets,
                     const SegmentTree::Node& leaf, const SegmentTree& sources, const Reach& reach,
                     const Visit& visit) {
    gather_candidates(lattice, leaf.cluster, sources, reach);
    for (Index target = leaf.first; target < leaf.first + leaf.count; ++target) {
      const Index found =
          keep_within_reach(targets.segments()[target].middle(), targets.length(target), reach);
      for (Index k = 0; k < found; ++k) {
        const Candidate& candidate = candidates_[within_reach_[k]];
        visit(target, candidate.source, shifts_[candidate.shift]);
      }
    }
  }

 private:
  struct Candidate {
    Vec3 middle;
    double length;
    std::uint32_t source;
    std::uint32_t shift;
  };

  void gather_candidates(const Lattice& lattice, const Cluster& targets, const SegmentTree& sources,
                         const Reach& reach);
  Index keep_within_reach(Vec3 middle, double length, const Reach& reach);

  Buffer<Candidate> candidates_;
  Buffer<Index> within_reach_;
  std::vector<Vec3> shifts_;
};

}  // namespace ddforce
