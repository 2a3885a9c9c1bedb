#include "core/geometry/near_pairs.hpp"

namespace ddforce {

// Both loops write every item and then keep it or not, as a branch would be mispredicted.

void NearPairFinder::gather_candidates(const Lattice& lattice, const Cluster& targets,
                                       const SegmentTree& sources, const Reach& reach) {
  candidates_.clear();
  shifts_.clear();
  sources.for_each_near_leaf(
      lattice, targets, reach, [&](const SegmentTree::Node& leaf, Vec3 shift) {
        if (shifts_.empty() || shifts_.back() != shift) shifts_.push_back(shift);
        std::size_t kept = candidates_.size();
        candidates_.resize(kept + leaf.count);
        for (Index source = leaf.first; source < leaf.first + leaf.count; ++source) {
          const Vec3 middle = sources.segments()[source].middle() + shift;
          const double length = sources.length(source);
          candidates_[kept] = {middle, length, static_cast<std::uint32_t>(source),
                               static_cast<std::uint32_t>(shifts_.size() - 1)};
          kept += static_cast<std::size_t>(gap_squared(targets.middles, {middle, middle}) <=
                                           square(reach(targets.longest, length)));
        }
        candidates_.resize(kept);
      });
  within_reach_.resize(candidates_.size());
}

Index NearPairFinder::keep_within_reach(Vec3 middle, double length, const Reach& reach) {
  Index kept = 0;
  for (Index k = 0; k < std::ssize(candidates_); ++k) {
    within_reach_[kept] = k;
    kept += static_cast<Index>(norm_squared(candidates_[k].middle - middle) <=
                               square(reach(length, candidates_[k].length)));
  }
  return kept;
}

}  // namespace ddforce
