#include "core/parallel/ghosts.hpp"

#include <bit>

namespace ddforce {

Parcels<Index> select_ghosts(Communicator& ranks, const Lattice& lattice,
                             const SegmentTree& sources, const SegmentTree& targets,
                             const Reach& reach) {
  // About 4096 boxes in all, and 8 to 128 a rank.
  const int depth =
      std::clamp(13 - static_cast<int>(std::bit_width(static_cast<unsigned>(ranks.size()))), 3, 7);
  const Parcels<Cluster> covers = ranks.gather<Cluster>(targets.cover(depth));

  Parcels<Index> selection{{}, std::vector<Index>(ranks.size())};
  std::vector<int> last_taker(sources.segments().size(), -1);
  const Cluster* cluster = covers.rows.data();
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const auto take = [&](const SegmentTree::Node& leaf, Vec3 shift) {
      for (Index i = leaf.first; i < leaf.first + leaf.count; ++i) {
        if (last_taker[i] == rank) continue;
        const Vec3 middle = sources.segments()[i].middle() + shift;
        if (gap_squared(cluster->middles, {middle, middle}) <=
            square(reach(cluster->longest, sources.length(i)))) {
          last_taker[i] = rank;
          selection.rows.push_back(i);
          ++selection.counts[rank];
        }
      }
    };
    for (Index k = 0; k < covers.counts[rank]; ++k, ++cluster) {
      if (rank != ranks.rank()) sources.for_each_near_leaf(lattice, *cluster, reach, take);
    }
  }
  return selection;
}

Parcels<Segment> pack_ghosts(const Parcels<Index>& selection, std::span<const Segment> segments) {
  Parcels<Segment> parcels{Buffer<Segment>(selection.rows.size()), selection.counts};
  std::ranges::transform(selection.rows, parcels.rows.begin(),
                         [segments](Index i) { return segments[i]; });
  return parcels;
}

}  // namespace ddforce
