#include "core/pairs/partners.hpp"

#include <numeric>

#include "core/pairs/pair_search.hpp"

namespace ddforce {

Buffer<RowPair> find_row_pairs(const Team& team, int simd, const Lattice& lattice,
                               const SegmentTree& targets, const SegmentTree& sources, double gap) {
  constexpr Index kLeaf = SegmentTree::kLeafSize;
  constexpr Index kUsualPairsOfLeaf = 12 * kLeaf;
  const Index block = team.size() == 1 ? targets.leaf_count() + 1 : 128;
  const SearchRule rule{.close = Reach{gap}, .is_mutual = &targets == &sources};
  std::vector<Buffer<RowPair>> found((targets.leaf_count() + block - 1) / block);
  team.for_blocks(targets.leaf_count(), block, [&](Index first, Index end, int /*thread*/) {
    PairSearch search(simd);
    Buffer<RowPair> pairs;
    pairs.reserve(kUsualPairsOfLeaf * (end - first));
    for (Index leaf = first; leaf < end; ++leaf) {
      team.checkpoint();
      search.run(lattice, targets, leaf, sources, rule);
      for (const PairSearch::Pair pair : search.close()) {
        const PairSearch::Neighbour& near = search.neighbours()[pair.neighbour()];
        pairs.push_back(RowPair::of(leaf * kLeaf + pair.target(), near.leaf * kLeaf + pair.source(),
                                    near.shift));
      }
    }
    found[first / block] = std::move(pairs);
  });
  if (found.size() == 1) return std::move(found[0]);
  Buffer<RowPair> all;
  all.reserve(std::transform_reduce(found.begin(), found.end(), std::size_t{0}, std::plus(),
                                    [](const auto& pairs) { return pairs.size(); }));
  for (const Buffer<RowPair>& pairs : found) all.insert(all.end(), pairs.begin(), pairs.end());
  return all;
}

Partners::Partners(Index rows, std::span<const RowPair> pairs, bool both_ways)
    : starts_(rows + 2), shifts_(1) {
  const auto is_reversed_too = [=](const RowPair& pair) {
    return both_ways && pair.second != pair.first && pair.second < rows;
  };
  std::map<std::array<double, 3>, std::uint32_t> known;
  const auto number_of = [&](Vec3 shift) -> std::uint32_t {
    if (shift == Vec3{}) return 0;
    const auto [place, is_new] =
        known.try_emplace({shift.x, shift.y, shift.z}, static_cast<std::uint32_t>(shifts_.size()));
    if (is_new) shifts_.push_back(shift);
    return place->second;
  };

  // A counting sort. Row r is counted at r + 2 and filled from r + 1, which ends as its end.
  for (const RowPair& pair : pairs) {
    ++starts_[pair.first + 2];
    if (is_reversed_too(pair)) ++starts_[pair.second + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  for (const RowPair& pair : pairs) {
    entries_[starts_[pair.first + 1]++] = {pair.second, number_of(pair.shift)};
    if (is_reversed_too(pair))
      entries_[starts_[pair.second + 1]++] = {pair.first, number_of(-pair.shift)};
  }
}

}  // namespace ddforce
