#include "plugins/methods/ewald/spreading.hpp"

#include <functional>

#include "plugins/methods/ewald/window.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/ewald/spreading.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::ewald::HWY_NAMESPACE {

namespace hn = simd::HWY_NAMESPACE::hn;

/// Lanes run along a node's components, so that all loads and stores of the grid are aligned.
template <class Real>
using Tag = hn::CappedTag<Real, kNyeComponents>;
template <class Real>
constexpr Index kLanes = hn::MaxLanes(Tag<Real>{});

template <class Real>
using Weights = std::array<std::array<Real, Window::kWidest>, 3>;

template <class Real>
HWY_INLINE void find_weights(const GridShape<Real>& shape, Index width, const Footprint<Real>& at,
                             Weights<Real>& weights) {
  const Tag<Real> tag;
  for (Index node = 0; node < width; node += kLanes<Real>) {
    auto x = hn::Zero(tag);
    auto y = x;
    auto z = x;
    for (Index power = Window::degree_for(width); power >= 0; --power) {
      const auto coefficient = hn::LoadU(tag, shape.coefficients + power * Window::kWidest + node);
      x = hn::MulAdd(x, hn::Set(tag, at.phase[0]), coefficient);
      y = hn::MulAdd(y, hn::Set(tag, at.phase[1]), coefficient);
      z = hn::MulAdd(z, hn::Set(tag, at.phase[2]), coefficient);
    }
    hn::StoreU(x, tag, &weights[0][node]);
    hn::StoreU(y, tag, &weights[1][node]);
    hn::StoreU(z, tag, &weights[2][node]);
  }
}

/// Calls visit(j, where the point's first node in its j-th row is within a plane).
template <class Real, class Visit>
HWY_INLINE void for_each_row(const GridShape<Real>& shape, Index width, const Footprint<Real>& at,
                             const Visit& visit) {
  for (Index j = 0, row = at.first[1]; j < width;
       ++j, row = row + 1 == shape.nodes[1] ? 0 : row + 1)
    visit(j, (row * shape.row_length + at.first[0]) * kNyeComponents);
}

/// kWidth is the window's, or zero to take it from the shape.
template <class Real, Index kWidth>
void spread(const GridShape<Real>& given_shape, std::span<const GridSource<Real>> sources,
            Index step, Real* plane) {
  const GridShape<Real> shape = given_shape;  // a copy, which the stores below cannot alias
  const Index width = kWidth > 0 ? kWidth : shape.width;
  const Tag<Real> tag;
  Weights<Real> weights;
  for (const GridSource<Real>& source : sources) {
    find_weights(shape, width, source.at, weights);
    for (Index c = 0; c < kNyeComponents; c += kLanes<Real>) {
      const auto nye = hn::Set(tag, weights[2][step]) * hn::LoadU(tag, &source.nye[c]);
      std::array<hn::Vec<Tag<Real>>, (kWidth > 0 ? kWidth : Window::kWidest)> along_row;
      for (Index i = 0; i < width; ++i) along_row[i] = hn::Set(tag, weights[0][i]) * nye;
      for_each_row(shape, width, source.at, [&](Index j, Index first) HWY_ATTR {
        const auto weight = hn::Set(tag, weights[1][j]);
        for (Index i = 0; i < width; ++i) {
          Real* node = plane + first + i * kNyeComponents + c;
          hn::Store(hn::MulAdd(weight, along_row[i], hn::Load(tag, node)), tag, node);
        }
      });
    }
  }
}

template <class Real, Index kWidth>
void gather(const GridShape<Real>& shape, std::span<const Footprint<Real>> targets,
            const Real* const* all_planes, PassValues* values) {
  const Index width = kWidth > 0 ? kWidth : shape.width;
  const Tag<Real> tag;
  Weights<Real> weights;
  for (const Footprint<Real>& target : targets) {
    PassValues& result = *values++ = {};
    const Real* const* planes = all_planes + target.first[2];
    if (std::all_of(planes, planes + width, std::logical_not())) continue;
    find_weights(shape, width, target, weights);
    constexpr Index kParts = (kPassComponents + kLanes<Real> - 1) / kLanes<Real>;
    std::array<hn::Vec<Tag<Real>>, kParts> sums;
    for (auto& sum : sums) sum = hn::Zero(tag);
    for_each_row(shape, width, target, [&](Index j, Index first) HWY_ATTR {
      for (Index k = 0; k < width; ++k) {
        if (planes[k] == nullptr) continue;
        const auto weight = hn::Set(tag, weights[1][j] * weights[2][k]);
        for (Index part = 0; part < kParts; ++part) {
          const Real* nodes = planes[k] + first + part * kLanes<Real>;
          auto row = hn::Set(tag, weights[0][0]) * hn::Load(tag, nodes);
          for (Index i = 1; i < width; ++i)
            row = hn::MulAdd(hn::Set(tag, weights[0][i]), hn::Load(tag, nodes + i * kNyeComponents),
                             row);
          sums[part] = hn::MulAdd(weight, row, sums[part]);
        }
      }
    });
    std::array<Real, kNyeComponents> total;
    for (Index part = 0; part < kParts; ++part)
      hn::StoreU(sums[part], tag, &total[part * kLanes<Real>]);
    for (Index s = 0; s < kPassComponents; ++s) result[s] = total[s];
  }
}

/// The widths that the tolerances of each precision usually take get loops of their own, which keep
/// a row in registers.
template <class Real, Index kWidth = sizeof(Real) == 4 ? 3 : 8>
Spreading<Real> routines(Index width) {
  if constexpr (kLanes<Real> == 1 || kWidth > (sizeof(Real) == 4 ? 9 : 12)) {
    return {spread<Real, 0>, gather<Real, 0>};
  } else {
    if (width != kWidth) return routines<Real, kWidth + 1>(width);
    return {spread<Real, kWidth>, gather<Real, kWidth>};
  }
}

}  // namespace ddforce::ewald::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::ewald {

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width) {
  return DDF_PICK_SIMD(simd, routines<Real>)(width);
}

template Spreading<float> pick_spreading(int simd, Index width);
template Spreading<double> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
#endif
