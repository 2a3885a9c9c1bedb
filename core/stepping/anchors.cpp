#include "core/stepping/anchors.hpp"

#include "core/parallel/ghosts.hpp"

namespace ddforce {

Anchors::Anchors(Services& services, const Units& network_units, std::span<const Segment> segments,
                 FrozenLimits frozen_limits)
    : units(network_units), limits(frozen_limits) {
  const auto pairs_with = [&](const SegmentTree& sources) {
    return find_row_pairs(services.team, services.host()->simd, units.lattice(), tree, sources,
                          limits.near_radius);
  };
  tree.build(services.team, segments);
  Buffer<RowPair> pairs = pairs_with(tree);
  if (services.ranks.size() > 1) {
    wanted_elsewhere =
        select_ghosts(services.ranks, units.lattice(), tree, tree, Reach{limits.near_radius});
    SegmentTree ghosts;
    ghosts.build(services.team,
                 services.ranks.exchange(pack_ghosts(wanted_elsewhere, tree.segments())).rows);
    for (const RowPair& pair : pairs_with(ghosts)) {
      pairs.push_back(
          RowPair::of(pair.first, own_count() + ghosts.original_row(pair.second), pair.shift));
    }
  }
  near = Partners(own_count(), pairs, true);
}

}  // namespace ddforce
