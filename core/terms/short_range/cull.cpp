#include "core/terms/short_range/cull.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/terms/short_range/cull.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

Index cull(const CullRequest& request, Index* kept) {
  const hn::CappedTag<float, CullRequest::kBlock> tag;
  constexpr Index kWidth = hn::MaxLanes(tag);
  using P = hn::Vec<decltype(tag)>;
  std::array<Vector<P>, CullRequest::kMostTargets> targets;
  for (Index t = 0; t < request.target_count; ++t) {
    const auto [x, y, z] = request.targets[t];
    targets[t] = {hn::Set(tag, x), hn::Set(tag, y), hn::Set(tag, z)};
  }
  const P cutoff_squared = hn::Set(tag, request.cutoff_squared);
  const Index target_count = request.target_count;
  const auto [x, y, z] = request.sources;
  Index count = 0;
  for (const Index block : request.blocks) {
    for (Index row = block; row < block + CullRequest::kBlock; row += kWidth) {
      const Vector<P> source{hn::LoadU(tag, x + row), hn::LoadU(tag, y + row),
                             hn::LoadU(tag, z + row)};
      P nearest = cutoff_squared;
      for (Index t = 0; t < target_count; ++t) {
        const Vector<P> r = source - targets[t];
        nearest = hn::Min(nearest, dot(r, r));
      }
      std::array<std::uint8_t, 8> inside{};
      hn::StoreMaskBits(tag, nearest < cutoff_squared, inside.data());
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
