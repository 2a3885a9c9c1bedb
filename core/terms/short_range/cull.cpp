#include "core/terms/short_range/cull.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/terms/short_range/cull.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

using BlockTag = hn::CappedTag<float, CullRequest::kBlock>;
using P = hn::Vec<BlockTag>;
constexpr BlockTag kTag;
constexpr Index kWidth = hn::MaxLanes(kTag);

HWY_INLINE Vector<P> load_sources(const std::array<const float*, 3>& columns, Index row) {
  return {hn::LoadU(kTag, columns[0] + row), hn::LoadU(kTag, columns[1] + row),
          hn::LoadU(kTag, columns[2] + row)};
}

// Both loops write every item and then keep it or not, as a branch would be mispredicted.

/// Writes the blocks that have a source within the cutoff of the box around the targets.
HWY_INLINE Index blocks_near_box(const CullRequest& request, std::span<const Vector<P>> targets,
                                 Index* near) {
  Vector<P> low = targets[0];
  Vector<P> high = low;
  for (const Vector<P>& t : targets) {
    low.assign({hn::Min(low.x, t.x), hn::Min(low.y, t.y), hn::Min(low.z, t.z)});
    high.assign({hn::Max(high.x, t.x), hn::Max(high.y, t.y), hn::Max(high.z, t.z)});
  }
  const P cutoff_squared = hn::Set(kTag, request.cutoff_squared);
  const auto columns = request.sources;
  Index count = 0;
  for (const Index block : request.blocks) {
    P nearest = cutoff_squared;
    for (Index lane = 0; lane < CullRequest::kBlock; lane += kWidth) {
      const Vector<P> s = load_sources(columns, block + lane);
      const Vector<P> r =
          s - Vector<P>{hn::Clamp(s.x, low.x, high.x), hn::Clamp(s.y, low.y, high.y),
                        hn::Clamp(s.z, low.z, high.z)};
      nearest = hn::Min(nearest, dot(r, r));
    }
    near[count] = block;
    count += static_cast<Index>(!hn::AllFalse(kTag, nearest < cutoff_squared));
  }
  return count;
}

Index cull(const CullRequest& request, Index* near, Index* kept) {
  std::array<Vector<P>, CullRequest::kMostTargets> all_targets;
  const auto targets = std::span(all_targets).first(request.target_count);
  for (Index t = 0; t < request.target_count; ++t) {
    const auto [x, y, z] = request.targets[t];
    targets[t] = {hn::Set(kTag, x), hn::Set(kTag, y), hn::Set(kTag, z)};
  }
  const P cutoff_squared = hn::Set(kTag, request.cutoff_squared);
  const auto columns = request.sources;
  Index count = 0;
  for (const Index block : std::span(near, blocks_near_box(request, targets, near))) {
    for (Index row = block; row < block + CullRequest::kBlock; row += kWidth) {
      const Vector<P> source = load_sources(columns, row);
      P nearest = cutoff_squared;
      for (const Vector<P>& target : targets) {
        const Vector<P> r = source - target;
        nearest = hn::Min(nearest, dot(r, r));
      }
      std::array<std::uint8_t, 8> inside{};
      hn::StoreMaskBits(kTag, nearest < cutoff_squared, inside.data());
      for (Index lane = 0; lane < kWidth; ++lane) {
        kept[count] = row + lane;
        count += inside[0] >> lane & 1;
      }
    }
  }
  return count;
}

}  // namespace ddforce::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce {

Cull pick_cull(int simd) { return DDF_PICK_SIMD(simd, cull); }

}  // namespace ddforce
#endif
