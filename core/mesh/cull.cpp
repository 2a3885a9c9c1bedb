#include "core/mesh/cull.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/mesh/cull.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

Index cull(const CullRequest& request, Index* kept) {
  using P = Pack<float>;
  Index count = 0;
  for (Index i = 0; i < std::ssize(request.rows); i += kLanes<float>) {
    const Vector<P> source{load(request.sources[0] + i), load(request.sources[1] + i),
                           load(request.sources[2] + i)};
    P nearest = splat(request.cutoff_squared);
    for (Index t = 0; t < request.target_count; ++t) {
      const Vector<P> r = source - splat_vector(request.targets[t].data());
      nearest = hn::Min(nearest, dot(r, r));
    }
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(Tag<float>{}, nearest < splat(request.cutoff_squared), mask.data());
    const unsigned inside = mask[0] | mask[1] << 8U;
    for (Index lane = 0; lane < kLanes<float>; ++lane) {
      kept[count] = request.rows[i + lane];
      count += inside >> lane & 1U;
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
