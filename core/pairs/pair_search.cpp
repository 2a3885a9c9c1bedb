#include "core/pairs/pair_search.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pairs/pair_search.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::search::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

constexpr Index kLeaf = SegmentTree::kLeafSize;
using LeafTag = hn::CappedTag<float, kLeaf>;
using P = hn::Vec<LeafTag>;
constexpr LeafTag kTag;
constexpr Index kWidth = hn::MaxLanes(kTag);

/// For each byte, the numbers of its bits that are set.
constexpr auto kSetBits = [] {
  std::array<std::array<std::uint8_t, kLeaf>, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (std::uint8_t bit = 0, found = 0; bit < kLeaf; ++bit) {
      if ((byte >> bit & 1) != 0) table[byte][found++] = bit;
    }
  }
  return table;
}();

/// Appends base + k for each bit k that is set. It writes eight in any case, as a branch would be
/// mispredicted.
HWY_INLINE void append(unsigned byte, std::uint32_t base, std::uint32_t*& end) {
  const hn::RebindToUnsigned<LeafTag> tag;
  for (Index k = 0; k < kLeaf; k += kWidth) {
    const auto bits = hn::LoadU(hn::Rebind<std::uint8_t, LeafTag>{}, &kSetBits[byte][k]);
    hn::StoreU(hn::PromoteTo(tag, bits) + hn::Set(tag, base), tag, end + k);
  }
  end += hwy::PopCount(byte);
}

HWY_INLINE P all(float value) { return hn::Set(kTag, value); }
HWY_INLINE Vector<P> all(const std::array<float, 3>& v) {
  return {all(v[0]), all(v[1]), all(v[2])};
}
using Columns = std::array<SegmentTree::Lanes::Column, 3>;
HWY_INLINE Vector<P> all(const Columns& columns, Index k) {
  return {all(columns[0][k]), all(columns[1][k]), all(columns[2][k])};
}
HWY_INLINE Vector<P> lanes_of(const Columns& columns, Index k) {
  return {hn::Load(kTag, &columns[0][k]), hn::Load(kTag, &columns[1][k]),
          hn::Load(kTag, &columns[2][k])};
}

/// The rule's two distances, for a target and a source of these lengths.
struct Limits {
  explicit Limits(const SearchRule& rule)
      : gap(static_cast<float>(rule.close.gap)),
        target_lengths(static_cast<float>(rule.close.target_lengths)),
        source_lengths(static_cast<float>(rule.close.source_lengths)),
        cutoff(static_cast<float>(rule.cutoff)),
        spread(static_cast<float>(rule.spread)) {}

  HWY_INLINE P close(P target, P source) const {
    const P half = all(0.5F);
    return hn::Max(hn::Max(all(target_lengths) * target + half * source,
                           all(source_lengths) * source + half * target),
                   all(gap) + half * (target + source));
  }
  HWY_INLINE P outer(P target, P source) const {
    return all(cutoff) + all(spread) * (target + source);
  }

  float gap, target_lengths, source_lengths, cutoff, spread;
};

HWY_INLINE unsigned within(P distance_squared, P limit, float rounding) {
  const P widened = limit * all(1 + 1e-6F) + all(rounding);
  return bits_of(kTag, distance_squared <= widened * widened);
}

/// First the targets that come near each neighbour's box, and then their sources there.
void find_pairs(const SegmentTree::Lanes& targets, const SearchRule& rule,
                PairSearch::Lists& lists) {
  const Limits limits(rule);
  lists.rows.resize((lists.nearby.size() + 1) * kLeaf);
  std::uint32_t* rows_end = lists.rows.data();
  std::uint32_t base = 0;
  for (const PairSearch::Lists::Nearby& leaf : lists.nearby) {
    unsigned near = 0;
    for (Index k = 0; k < kLeaf; k += kWidth) {
      const Vector<P> r = lanes_of(targets.middles, k) - all(leaf.centre);
      const Vector<P> out =
          Vector<P>{hn::Abs(r.x), hn::Abs(r.y), hn::Abs(r.z)} - all(leaf.half_size);
      const Vector<P> gap{hn::ZeroIfNegative(out.x), hn::ZeroIfNegative(out.y),
                          hn::ZeroIfNegative(out.z)};
      const P length = hn::Load(kTag, &targets.lengths[k]);
      const P limit =
          hn::Max(limits.close(length, all(leaf.longest)), limits.outer(length, all(leaf.longest)));
      near |= within(dot(gap, gap), limit, leaf.rounding) << k;
    }
    append(near, std::exchange(base, base + kLeaf), rows_end);
  }

  const std::span rows(lists.rows.data(), rows_end);
  lists.close.resize((rows.size() + 1) * kLeaf);
  lists.within_cutoff.resize(lists.close.size());
  std::uint32_t* close_end = &lists.close[0].bits;
  std::uint32_t* outer_end = &lists.within_cutoff[0].bits;
  for (const std::uint32_t row : rows) {
    const PairSearch::Lists::Nearby& leaf = lists.nearby[row / kLeaf];
    const Index target = row % kLeaf;
    const Vector<P> middle = all(targets.middles, target) - all(leaf.centre);
    const Vector<P> line = all(targets.lines, target);
    const P length = all(targets.lengths[target]);
    unsigned close = 0;
    unsigned outer = 0;
    for (Index k = 0; k < kLeaf; k += kWidth) {
      const Vector<P> r = middle - lanes_of(leaf.lanes->middles, k);
      const P other = hn::Load(kTag, &leaf.lanes->lengths[k]);
      close |= within(dot(r, r), limits.close(length, other), leaf.rounding) << k;
      // Only the parts of the segments along r can bring their points closer.
      const P along = hn::Abs(dot(r, line)) + hn::Abs(dot(r, lanes_of(leaf.lanes->lines, k)));
      const P reach =
          all(limits.cutoff + leaf.rounding) * hn::Sqrt(dot(r, r)) + all(limits.spread) * along;
      outer |= bits_of(kTag, dot(r, r) <= reach) << k;
    }
    const unsigned wanted = 0xFFU << (target * static_cast<Index>(leaf.is_halved));
    append(close & wanted, row * kLeaf, close_end);
    append(outer & ~close & wanted, row * kLeaf, outer_end);
  }
  lists.close.resize(close_end - &lists.close[0].bits);
  lists.within_cutoff.resize(outer_end - &lists.within_cutoff[0].bits);
}

}  // namespace ddforce::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce {
namespace search {

auto pick(int simd) { return DDF_PICK_SIMD(simd, find_pairs); }

std::array<float, 3> narrowed(Vec3 v) {
  return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

}  // namespace search

PairSearch::PairSearch(int simd) : find_pairs_(search::pick(simd)) {}

void PairSearch::run(const Lattice& lattice, const SegmentTree& targets, Index leaf,
                     const SegmentTree& sources, const SearchRule& rule) {
  constexpr double kRounding = 2e-7;
  const SegmentTree::Node& own = targets.leaf(leaf);
  const Bounds& box = own.cluster.middles;
  neighbours_.clear();
  lists_.nearby.clear();
  const auto note = [&](const SegmentTree::Node& near, Vec3 shift) {
    const Index number = near.first / SegmentTree::kLeafSize;
    const Bounds& other = near.cluster.middles;
    const Vec3 sizes = box.extent() + other.extent();
    neighbours_.push_back({number, shift});
    lists_.nearby.push_back(
        {&sources.lanes(number), search::narrowed(other.centre() + shift - box.centre()),
         search::narrowed(0.5 * other.extent()), static_cast<float>(near.cluster.longest),
         static_cast<float>(kRounding * (sizes.x + sizes.y + sizes.z)),
         rule.is_mutual && number == leaf});
  };
  sources.for_each_near_leaf(lattice, own.cluster, rule.widest(), note,
                             rule.is_mutual ? own.first : 0);
  find_pairs_(targets.lanes(leaf), rule, lists_);
}

}  // namespace ddforce
#endif
