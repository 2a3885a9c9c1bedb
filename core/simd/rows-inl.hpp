// Between rows in memory and packs that have one row in each lane.
//
// A processor shuffles fastest within blocks of 128 bits. So a pack is put together from one such
// block of each of several rows, and the blocks of a few packs are then transposed as small square
// matrices. Rows of doubles may be read into packs of floats, and added to from them.
#if defined(DDFORCE_SIMD_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_SIMD_ROWS_INL
#undef DDFORCE_SIMD_ROWS_INL
#else
#define DDFORCE_SIMD_ROWS_INL
#endif

#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::simd::HWY_NAMESPACE {

/// The lanes in a block. Rows are moved so many members at a time: 4, 2 or 1.
template <class Real>
constexpr Index kBlockLanes = std::min<Index>(16 / sizeof(Real), kLanes<Real>);

/// Where the row of each lane starts.
template <class Real, class Stored>
using LaneRows = std::array<Stored*, kLanes<Real>>;

namespace blocks {

template <class D>
constexpr Index kLanesOf = hn::MaxLanes(D{});

template <class D, class Stored>
HWY_INLINE hn::Vec<D> load_as(D tag, const Stored* from) {
  if constexpr (std::is_same_v<hn::TFromD<D>, Stored>) {
    return hn::LoadU(tag, from);
  } else if constexpr (kLanesOf<D> <= kLanes<Stored>) {
    return hn::DemoteTo(tag, hn::LoadU(hn::Rebind<Stored, D>{}, from));
  } else {
    const hn::Half<D> half;
    return Combine(tag, load_as(half, from + kLanesOf<D> / 2), load_as(half, from));
  }
}

/// Adds the values to those at `to`, or else overwrites them.
template <bool kAdds, class D, class Stored>
HWY_INLINE void write_as(D tag, hn::Vec<D> values, Stored* to) {
  if constexpr (std::is_same_v<hn::TFromD<D>, Stored>) {
    hn::StoreU(kAdds ? values + hn::LoadU(tag, to) : values, tag, to);
  } else if constexpr (kLanesOf<D> <= kLanes<Stored>) {
    const hn::Rebind<Stored, D> wide;
    write_as<kAdds>(wide, hn::PromoteTo(wide, values), to);
  } else {
    const hn::Half<D> half;
    write_as<kAdds>(half, LowerHalf(half, values), to);
    write_as<kAdds>(half, UpperHalf(half, values), to + kLanesOf<D> / 2);
  }
}

/// Block k comes from the row k blocks on.
template <class D, class Stored>
HWY_INLINE hn::Vec<D> gather(D tag, Stored* const* rows, Index member) {
  if constexpr (kLanesOf<D> == kBlockLanes<hn::TFromD<D>>) {
    return load_as(tag, *rows + member);
  } else {
    const hn::Half<D> half;
    return Combine(tag, gather(half, rows + kLanesOf<D> / 2, member), gather(half, rows, member));
  }
}

template <bool kAdds, class D, class Stored>
HWY_INLINE void scatter(D tag, hn::Vec<D> values, Stored* const* rows, Index member) {
  if constexpr (kLanesOf<D> == kBlockLanes<hn::TFromD<D>>) {
    write_as<kAdds>(tag, values, *rows + member);
  } else {
    const hn::Half<D> half;
    scatter<kAdds>(half, LowerHalf(half, values), rows, member);
    scatter<kAdds>(half, UpperHalf(half, values), rows + kLanesOf<D> / 2, member);
  }
}

/// Each round of interleaving moves one bit of the row's number into that of the lane.
template <class P, std::size_t kSide>
HWY_INLINE void transpose(std::array<P, kSide>& packs) {
  if constexpr (kSide > 1) {
    const hn::DFromV<P> tag;
    for (std::size_t round = 1; round < kSide; round *= 2) {
      const std::array<P, kSide> before = packs;
      for (std::size_t k = 0; k < kSide / 2; ++k) {
        packs[2 * k] = InterleaveLower(tag, before[k], before[k + kSide / 2]);
        packs[2 * k + 1] = InterleaveUpper(tag, before[k], before[k + kSide / 2]);
      }
    }
  }
}

template <bool kAdds, class Real, Index kMembers, class Stored>
HWY_INLINE void write_rows(const Pack<Real>* packs, const LaneRows<Real, Stored>& rows) {
  static_assert(kMembers % 4 == 0);
  for (Index member = 0; member < kMembers; member += kBlockLanes<Real>) {
    std::array<Pack<Real>, kBlockLanes<Real>> square;
    for (Index k = 0; k < kBlockLanes<Real>; ++k) square[k] = packs[member + k];
    transpose(square);
    for (Index k = 0; k < kBlockLanes<Real>; ++k)
      scatter<kAdds>(Tag<Real>{}, square[k], &rows[k], member);
  }
}

}  // namespace blocks

/// packs[m] gets member m of each row.
template <class Real, Index kMembers, class Stored>
HWY_INLINE void load_rows(const LaneRows<Real, Stored>& rows, Pack<Real>* packs) {
  static_assert(kMembers % 4 == 0);
  for (Index member = 0; member < kMembers; member += kBlockLanes<Real>) {
    std::array<Pack<Real>, kBlockLanes<Real>> square;
    for (Index k = 0; k < kBlockLanes<Real>; ++k)
      square[k] = blocks::gather(Tag<Real>{}, &rows[k], member);
    blocks::transpose(square);
    for (Index k = 0; k < kBlockLanes<Real>; ++k) packs[member + k] = square[k];
  }
}

template <class Real, Index kMembers, class Stored>
HWY_INLINE void store_rows(const Pack<Real>* packs, const LaneRows<Real, Stored>& rows) {
  blocks::write_rows<false, Real, kMembers>(packs, rows);
}

/// Several lanes may have the same row.
template <class Real, Index kMembers, class Stored>
HWY_INLINE void add_to_rows(const Pack<Real>* packs, const LaneRows<Real, Stored>& rows) {
  blocks::write_rows<true, Real, kMembers>(packs, rows);
}

}  // namespace ddforce::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
