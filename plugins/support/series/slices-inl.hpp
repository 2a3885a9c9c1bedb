// Rows as SIMD packs. Channels never mix, so a row wider than a pack is done one slice at a time.
#if defined(DDFORCE_SERIES_SLICES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_SERIES_SLICES_INL
#undef DDFORCE_SERIES_SLICES_INL
#else
#define DDFORCE_SERIES_SLICES_INL
#endif

#include <hwy/highway.h>

#include "plugins/support/series/expansion.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::series::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The channels of a row from `first` on, as many as fit a pack.
template <class Real>
struct Slice {
  using Tag = hn::CappedTag<Real, kChannels>;
  using Pack = hn::Vec<Tag>;
  static constexpr Index kWidth = hn::MaxLanes(Tag{});

  Index first = 0;

  HWY_INLINE bool inside() const { return first < kChannels; }
  HWY_INLINE void advance() { first += kWidth; }

  static HWY_INLINE Pack splat(Real value) { return hn::Set(Tag{}, value); }
  HWY_INLINE Pack load(const Row<Real>& row) const { return hn::LoadU(Tag{}, &row[first]); }
  HWY_INLINE void store(Pack values, Row<Real>& row) const {
    hn::StoreU(values, Tag{}, &row[first]);
  }
  HWY_INLINE void add(Pack values, Row<Real>& row) const { store(load(row) + values, row); }
};

/// Packs that stay in registers, zero at first.
template <class Real, Index Count>
struct Sums {
  typename Slice<Real>::Pack packs[Count];  // NOLINT(*-avoid-c-arrays): a pack is no array element

  HWY_INLINE Sums() {
    for (Index i = 0; i < Count; ++i) packs[i] = Slice<Real>::splat(0);
  }
  HWY_INLINE auto& operator[](Index i) { return packs[i]; }
};

/// Calls work.tile<size>(first), turning the size into a constant.
template <Index MaxSize, class Work>
HWY_INLINE void run_tile(const Work& work, Index first, Index size) {
  if constexpr (MaxSize > 1) {
    if (size < MaxSize) return run_tile<MaxSize - 1>(work, first, size);
  }
  work.template tile<MaxSize>(first);
}

/// Covers `count` outputs by tiles whose sums fit the registers. The last two tiles are of like
/// size, as a small one would wait on its few sums.
template <Index MaxSize, class Work>
HWY_INLINE void run_tiles(const Work& work, Index count) {
  for (Index first = 0; first < count;) {
    const Index left = count - first;
    const Index size = left <= MaxSize ? left : std::min(MaxSize, (left + 1) / 2);
    run_tile<MaxSize>(work, first, size);
    first += size;
  }
}

}  // namespace ddforce::series::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
