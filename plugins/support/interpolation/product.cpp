#include "plugins/support/interpolation/product.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/support/interpolation/product.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::interpolation::HWY_NAMESPACE {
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

/// One tile of the result, summed in registers. A short tile repeats its last row.
template <Index Packs, Index Lanes, class Real>
HWY_INLINE void multiply_tile(const Product<Real>& product, const Panel& panel, Index row,
                              Index column, Rows<const Real> right) {
  const hn::CappedTag<Real, Lanes> tag;
  using Pack = hn::Vec<decltype(tag)>;
  const Index height = std::min(kTileRows, panel.end_row - row);
  std::array<const Real*, kTileRows> left;
  std::array<std::array<Pack, Packs>, kTileRows> sums;
  for (Index i = 0; i < kTileRows; ++i) {
    left[i] = product.left[row + std::min(i, height - 1)] + panel.first_term;
    for (Index j = 0; j < Packs; ++j) sums[i][j] = hn::Zero(tag);
  }
  for (Index k = 0; k < panel.depth; ++k) {
    std::array<Pack, Packs> terms;
    for (Index j = 0; j < Packs; ++j) {
      terms[j] = hn::LoadU(tag, right.data + k * right.stride + j * Lanes);
    }
    for (Index i = 0; i < kTileRows; ++i) {
      const Pack factor = hn::Set(tag, left[i][k]);
      for (Index j = 0; j < Packs; ++j) sums[i][j] = hn::MulAdd(factor, terms[j], sums[i][j]);
    }
  }
  const bool add = product.add || panel.first_term > 0;
#pragma GCC unroll 6
  for (Index i = 0; i < kTileRows; ++i) {
    if (i == height) break;
    Real* result = product.result[row + i] + column;
    for (Index j = 0; j < Packs; ++j, result += Lanes) {
      hn::StoreU(add ? sums[i][j] + hn::LoadU(tag, result) : sums[i][j], tag, result);
    }
  }
}

/// The columns from `column` on, in strips of Packs * Lanes and then in ever narrower ones.
template <Index Packs, Index Lanes, class Real>
void multiply_strips(const Product<Real>& product, const Panel& panel, Index column) {
  constexpr Index kWidth = Packs * Lanes;
  constexpr Index kFarStride = 1024 / sizeof(Real);  // such rows would evict one another
  alignas(64) std::array<Real, kPanelDepth * kWidth> packed;
  for (; column + kWidth <= product.columns; column += kWidth) {
    Rows<const Real> right{product.right[panel.first_term] + column, product.right.stride};
    if (right.stride >= kFarStride && product.rows > kTileRows) {
      for (Index k = 0; k < panel.depth; ++k) {
        hwy::CopyBytes<kWidth * sizeof(Real)>(right[k], &packed[k * kWidth]);
      }
      right = {packed.data(), kWidth};
    }
    for (Index row = panel.first_row; row < panel.end_row; row += kTileRows) {
      multiply_tile<Packs, Lanes>(product, panel, row, column, right);
    }
  }
  if constexpr (kWidth > 1) {
    if (column < product.columns) multiply_strips<1, kWidth / 2>(product, panel, column);
  }
}

template <class Real>
void multiply(const Product<Real>& product) {
  for (Index term = 0; term == 0 || term < product.depth; term += kPanelDepth) {
    for (Index row = 0; row < product.rows; row += kPanelRows) {
      const Panel panel{row, std::min(row + kPanelRows, product.rows), term,
                        std::min(kPanelDepth, product.depth - term)};
      multiply_strips<2, kLanes<Real>>(product, panel, 0);
    }
  }
}

}  // namespace
}  // namespace ddforce::interpolation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::interpolation {

template <class Real>
Multiplier<Real>::Multiplier(int simd) : multiply_(DDF_PICK_SIMD(simd, multiply<Real>)) {}

template class Multiplier<float>;
template class Multiplier<double>;

}  // namespace ddforce::interpolation
#endif
