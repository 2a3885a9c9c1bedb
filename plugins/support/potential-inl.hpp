// Adds the potential to the moments of pairs of segments, a pair in each lane.
#if defined(DDFORCE_SUPPORT_POTENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_SUPPORT_POTENTIAL_INL
#undef DDFORCE_SUPPORT_POTENTIAL_INL
#else
#define DDFORCE_SUPPORT_POTENTIAL_INL
#endif

#include "core/simd/pairs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::simd::HWY_NAMESPACE {

/// As PairPack::add_moments, for the first few of `pairs`. Rows are moved four reals at a time, and
/// these have 18. So the last two go one by one.
template <class Real>
HWY_INLINE void add_potential(std::span<const ddf_pair> pairs, Index which,
                              const std::array<Pack<Real>, 9>& mean,
                              const std::array<Pack<Real>, 9>& slope) {
  std::array<Pack<Real>, 18> moments;
  for (Index s = 0; s < 9; ++s) {
    moments[s] = hn::MulSub(splat<Real>(0.5), mean[s], slope[s]);
    moments[9 + s] = hn::MulAdd(splat<Real>(0.5), mean[s], slope[s]);
  }
  std::array<std::array<Real, kLanes<Real>>, 2> last;
  for (Index k = 0; k < 2; ++k) store(moments[16 + k], last[k].data());
  std::array<double, 18> unwanted{};
  LaneRows<Real, double> rows;
  for (Index lane = 0; lane < kLanes<Real>; ++lane) {
    rows[lane] = lane < std::ssize(pairs) ? pairs[lane].moments[which] : unwanted.data();
    for (Index k = 0; k < 2; ++k) rows[lane][16 + k] += last[k][lane];
  }
  add_to_rows<Real, 16>(moments.data(), rows);
}

}  // namespace ddforce::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
