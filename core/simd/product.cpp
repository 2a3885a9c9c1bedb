#include "core/simd/product.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/product.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::product::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using simd::HWY_NAMESPACE::kLanes;

constexpr Index kTileRows = 6;      // times two packs: twelve of AVX2's sixteen registers
constexpr Index kPanelDepth = 256;  // a panel of the right factor stays in the first cache,
constexpr Index kPanelRows = 120;   // and one of the left factor in the second

/// The part of a product that one panel of the left factor contributes.
struct Panel {
  Index first_row;
  Index end_row;
  Index first_term;
  Index depth;
};

/// One or two packs of columns, with the right factor's rows for a panel. The two may overlap.
template <Index Packs, class Real>
struct Strip {
  std::array<Index, Packs> columns;
  std::array<const Real*, Packs> right;
  Index stride;
};

/// One tile of the result, summed in registers. A short tile repeats its last row.
template <Index Lanes, Index Packs, class Real>
HWY_INLINE void multiply_tile(const Product<Real>& product, const Panel& panel, Index row,
                              const Strip<Packs, Real>& strip) {
  const hn::CappedTag<Real, Lanes> tag;
  using Pack = hn::Vec<decltype(tag)>;
  std::array<const Real*, kTileRows> left;
  std::array<Real*, kTileRows> result;
  std::array<std::array<Pack, Packs>, kTileRows> sums;
  const bool add = product.add || panel.first_term > 0;
#pragma GCC unroll 6
  for (Index i = 0; i < kTileRows; ++i) {
    const Index at = std::min(row + i, panel.end_row - 1);
    left[i] = product.left[at] + panel.first_term;
    result[i] = product.result[at];
#pragma GCC unroll 2
    for (Index j = 0; j < Packs; ++j)
      sums[i][j] = add ? hn::LoadU(tag, result[i] + strip.columns[j]) : hn::Zero(tag);
  }
  for (Index k = 0; k < panel.depth; ++k) {
    std::array<Pack, Packs> terms;
    for (Index j = 0; j < Packs; ++j) terms[j] = hn::LoadU(tag, strip.right[j] + k * strip.stride);
    for (Index i = 0; i < kTileRows; ++i) {
      const Pack factor = hn::Set(tag, left[i][k]);
      for (Index j = 0; j < Packs; ++j) sums[i][j] = hn::MulAdd(factor, terms[j], sums[i][j]);
    }
  }
#pragma GCC unroll 6
  for (Index i = 0; i < kTileRows; ++i) {
#pragma GCC unroll 2
    for (Index j = 0; j < Packs; ++j) hn::StoreU(sums[i][j], tag, result[i] + strip.columns[j]);
  }
}

/// The strip's part of the right factor, times its factors, as rows that lie side by side.
template <Index Lanes, Index Packs, class Real>
HWY_INLINE void pack_strip(const Product<Real>& product, const Panel& panel,
                           Strip<Packs, Real>& strip, Real* packed) {
  const hn::CappedTag<Real, Lanes> tag;
  const Real* term_factors = product.term_factors;
  for (Index j = 0; j < Packs; ++j) {
    const auto column_factors = product.column_factors == nullptr
                                    ? hn::Set(tag, 1)
                                    : hn::LoadU(tag, product.column_factors + strip.columns[j]);
    const Real* from = std::exchange(strip.right[j], packed + j * Lanes);
    for (Index k = 0; k < panel.depth; ++k, from += strip.stride) {
      const auto factors = term_factors == nullptr
                               ? column_factors
                               : column_factors * hn::Set(tag, term_factors[panel.first_term + k]);
      hn::StoreU(factors * hn::LoadU(tag, from), tag, packed + (k * Packs + j) * Lanes);
    }
  }
  strip.stride = Packs * Lanes;
}

template <Index Lanes, Index Packs, class Real>
void multiply_strip(const Product<Real>& product, const Panel& panel,
                    std::array<Index, Packs> columns) {
  constexpr Index kFarStride = 1024 / sizeof(Real);  // such rows would evict one another
  alignas(64) std::array<Real, kPanelDepth * Packs * Lanes> packed;
  Strip<Packs, Real> strip{columns, {}, product.right.stride};
  for (Index j = 0; j < Packs; ++j) strip.right[j] = product.right[panel.first_term] + columns[j];
  if (product.term_factors != nullptr || product.column_factors != nullptr ||
      (strip.stride >= kFarStride && product.rows > kTileRows)) {
    pack_strip<Lanes>(product, panel, strip, packed.data());
  }
  for (Index row = panel.first_row; row < panel.end_row; row += kTileRows) {
    multiply_tile<Lanes>(product, panel, row, strip);
  }
}

/// The last pack is moved back to end with the columns, and shares a strip with the one before.
template <Index Lanes, class Real>
void multiply_panel(const Product<Real>& product, const Panel& panel) {
  if constexpr (Lanes > 1) {
    if (product.columns < Lanes) return multiply_panel<Lanes / 2>(product, panel);
  }
  const Index last = product.columns - Lanes;
  Index column = (product.columns + Lanes - 1) / Lanes % 2 * Lanes;
  if (column > 0) multiply_strip<Lanes, 1>(product, panel, {0});
  for (; column < product.columns; column += 2 * Lanes) {
    multiply_strip<Lanes, 2>(product, panel, {column, std::min(column + Lanes, last)});
  }
}

template <class Real>
void multiply(const Product<Real>& product) {
  for (Index term = 0; term == 0 || term < product.depth; term += kPanelDepth) {
    for (Index row = 0; row < product.rows; row += kPanelRows) {
      const Panel panel{row, std::min(row + kPanelRows, product.rows), term,
                        std::min(kPanelDepth, product.depth - term)};
      multiply_panel<kLanes<Real>>(product, panel);
    }
  }
}

}  // namespace
}  // namespace ddforce::product::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce {
namespace product {
template <class Real>
auto pick(int simd) {
  return DDF_PICK_SIMD(simd, multiply<Real>);
}
}  // namespace product

template <class Real>
Multiplier<Real>::Multiplier(int simd) : multiply_(product::pick<Real>(simd)) {}

template class Multiplier<float>;
template class Multiplier<double>;

}  // namespace ddforce
#endif
