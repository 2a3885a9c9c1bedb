#include "core/mesh/short_range.hpp"

#include <atomic>

#include "core/mesh/cull.hpp"

namespace ddforce {

Index ShortRangeSum::add(const Lattice& lattice, const Split& split, const Side<ddf_point>& sources,
                         const Side<Vec3>& targets, std::span<Stress> stress) {
  if (sources.points.empty()) return 0;
  split.kernel.pack_points(sources.points, packed_);
  scratch_.resize(services_.team.size());
  constexpr Index kLeavesAtOnce = 8;
  std::atomic<Index> pairs = 0;

  const auto add_leaf = [&](const SegmentTree::Node& leaf, Candidates& candidates) {
    const Index first = leaf.first * targets.order;
    const auto points = targets.points.subspan(first, leaf.count * targets.order);
    const Vec3 centre = leaf.cluster.middles.centre();
    Vec3 image;
    Index count = 0;
    const auto flush = [&] {
      count += sum_leaf(split, points, centre, image, candidates, &stress[first]);
      candidates.rows.clear();
    };
    candidates.rows.clear();
    sources.tree.for_each_near_leaf(
        lattice, leaf.cluster, Reach{split.cutoff}, [&](const SegmentTree::Node& near, Vec3 shift) {
          if (shift != image) flush();
          image = shift;
          Index at = std::ssize(candidates.rows);
          candidates.rows.resize(at + near.count * sources.order);
          for (auto& column : candidates.places) column.resize(candidates.rows.size());
          for (Index row = near.first * sources.order; at < std::ssize(candidates.rows);
               ++row, ++at) {
            const Vec3 place = Vec3::from(sources.points[row].position) + (shift - centre);
            candidates.rows[at] = row;
            for (Index axis = 0; axis < 3; ++axis) {
              candidates.places[axis][at] = static_cast<float>(place[axis]);
            }
          }
        });
    flush();
    pairs.fetch_add(count, std::memory_order_relaxed);
  };

  const Index leaves = targets.tree.leaf_count();
  services_.team.for_each((leaves + kLeavesAtOnce - 1) / kLeavesAtOnce, [&](Index block,
                                                                            int thread) {
    for (Index i = block * kLeavesAtOnce; i < std::min(leaves, (block + 1) * kLeavesAtOnce); ++i) {
      add_leaf(targets.tree.leaf(i), scratch_[thread]);
    }
  });
  return pairs;
}

Index ShortRangeSum::sum_leaf(const Split& split, std::span<const Vec3> targets, Vec3 centre,
                              Vec3 shift, Candidates& candidates, Stress* stress) const {
  const Index count = std::ssize(candidates.rows);
  if (count == 0) return 0;
  for (auto& column : candidates.places) column.resize(round_up(count, 16), 1e18F);
  candidates.rows.resize(round_up(count, 16), 0);
  candidates.kept.resize(candidates.rows.size());
  const auto cull = pick_cull(services_.host()->simd);
  const Index tile = std::clamp<Index>(split.kernel.traits().tile, 2, kLargestTile);

  Index pairs = 0;
  for (Index first = 0; first < std::ssize(targets); first += tile) {
    const Index width = std::min(tile, std::ssize(targets) - first);
    CullRequest request{
        {candidates.places[0].data(), candidates.places[1].data(), candidates.places[2].data()},
        candidates.rows,
        {},
        width,
        static_cast<float>(square(split.cutoff))};
    candidates.shifted_targets.resize(width);
    for (Index i = 0; i < width; ++i) {
      candidates.shifted_targets[i] = targets[first + i] - shift;
      const Vec3 place = targets[first + i] - centre;
      for (Index axis = 0; axis < 3; ++axis)
        request.targets[i][axis] = static_cast<float>(place[axis]);
    }
    const Index kept = cull(request, candidates.kept.data());
    split.kernel.sum_points(split.handle, packed_, std::span(candidates.kept).first(kept),
                            candidates.shifted_targets, stress + first);
    pairs += kept * width;
  }
  return pairs;
}

}  // namespace ddforce
