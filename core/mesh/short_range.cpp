#include "core/mesh/short_range.hpp"

#include "core/close/gauss_points.hpp"
#include "core/mesh/cull.hpp"

namespace ddforce {
namespace {

// A leaf of the tree has a multiple of eight segments, so its points start a block.
constexpr Index kPointsInBlock = CullRequest::kBlock;

}  // namespace

void ShortRangeSum::prepare_blocks(std::span<const ddf_point> points) {
  const Index padded = round_up(std::ssize(points), kPointsInBlock);
  for (auto& column : places_) column.resize(padded, 0);
  block_bounds_.resize(padded / kPointsInBlock);
  services_.team.for_rows(std::ssize(block_bounds_), [&](Index block) {
    Bounds bounds;
    for (Index row = block * kPointsInBlock; row < (block + 1) * kPointsInBlock; ++row) {
      const bool real = row < std::ssize(points);
      const Vec3 place = real ? Vec3::from(points[row].position) : Vec3{1e18, 0, 0};
      if (real) bounds += place;
      for (Index axis = 0; axis < 3; ++axis) places_[axis][row] = static_cast<float>(place[axis]);
    }
    block_bounds_[block] = bounds;
  });
}

PairLoop ShortRangeSum::pairs(const Lattice& lattice, const Split& split,
                              const Side<ddf_point>& sources, const Side<Vec3>& targets,
                              std::span<EndStress> results) {
  if (sources.points.empty()) return {};
  split.kernel.pack_points(sources.points, packed_);
  prepare_blocks(sources.points);
  scratch_.resize(services_.team.size());

  const auto sum_leaves = [=, this, &lattice](Index first, Index end, int thread) {
    const auto& rule = gauss_rule(targets.order);
    Scratch& scratch = scratch_[thread];
    Index pairs = 0;
    for (Index at = first; at < end; ++at) {
      const SegmentTree::Node& leaf = targets.tree.leaf(at);
      const auto points =
          targets.points.subspan(leaf.first * targets.order, leaf.count * targets.order);
      const Index found = sum_leaf(lattice, split, sources, leaf.cluster, points, scratch);
      for (Index i = 0; found > 0 && i < leaf.count; ++i)
        results[leaf.first + i] += integrate_points(rule, &scratch.stress[i * targets.order]);
      pairs += found;
    }
    return pairs;
  };
  return {targets.tree.leaf_count(), 8, sum_leaves};
}

Index ShortRangeSum::sum_leaf(const Lattice& lattice, const Split& split,
                              const Side<ddf_point>& sources, const Cluster& leaf,
                              std::span<const Vec3> targets, Scratch& scratch) const {
  Vec3 image;
  Index pairs = 0;
  const auto flush = [&] {
    if (!scratch.candidates.empty()) pairs += sum_tiles(split, targets, image, scratch);
    scratch.candidates.clear();
  };
  scratch.candidates.clear();
  scratch.stress.assign(targets.size(), {});
  sources.tree.for_each_near_leaf(
      lattice, leaf, Reach{split.cutoff}, [&](const SegmentTree::Node& near, Vec3 shift) {
        if (shift != image) flush();
        image = shift;
        const Index end = (near.first + near.count) * sources.order;
        for (Index row = near.first * sources.order; row < end; row += kPointsInBlock) {
          scratch.candidates.push_back(row);
        }
      });
  flush();
  return pairs;
}

Index ShortRangeSum::sum_tiles(const Split& split, std::span<const Vec3> targets, Vec3 shift,
                               Scratch& scratch) const {
  scratch.blocks.resize(scratch.candidates.size());
  scratch.kept.resize(scratch.candidates.size() * kPointsInBlock);
  const Cull cull = pick_cull(services_.host()->simd);
  const Index tile = std::clamp<Index>(split.kernel.traits().tile, 2, CullRequest::kMostTargets);
  CullRequest request{{places_[0].data(), places_[1].data(), places_[2].data()},
                      {},
                      {},
                      0,
                      static_cast<float>(square(split.cutoff))};
  std::array<Vec3, CullRequest::kMostTargets> shifted;

  Index pairs = 0;
  for (Index first = 0; first < std::ssize(targets); first += tile) {
    request.target_count = std::min(tile, std::ssize(targets) - first);
    Bounds bounds;
    for (Index i = 0; i < request.target_count; ++i) {
      const Vec3 x = shifted[i] = targets[first + i] - shift;
      bounds += x;
      request.targets[i] = {static_cast<float>(x.x), static_cast<float>(x.y),
                            static_cast<float>(x.z)};
    }
    std::size_t near = 0;
    for (const Index row : scratch.candidates) {
      scratch.blocks[near] = row;
      near += static_cast<std::size_t>(gap_squared(bounds, block_bounds_[row / kPointsInBlock]) <
                                       square(split.cutoff));
    }
    request.blocks = std::span(scratch.blocks).first(near);
    const Index kept = cull(request, scratch.kept.data());
    split.kernel.sum_points(split.handle, packed_, std::span(scratch.kept).first(kept),
                            std::span(shifted).first(request.target_count), &scratch.stress[first]);
    pairs += kept * request.target_count;
  }
  return pairs;
}

}  // namespace ddforce
