#include "plugins/methods/ewald/spreading.hpp"

#include "plugins/methods/ewald/window.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/ewald/spreading.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::ewald::HWY_NAMESPACE {

namespace hn = simd::HWY_NAMESPACE::hn;

/// Lanes run along a row. More than eight would mostly be zeros.
template <class Real>
using Tag = hn::CappedTag<Real, 8>;
template <class Real>
constexpr Index kLanes = hn::MaxLanes(Tag<Real>{});

template <class Real>
using Weights = std::array<std::array<Real, Window::kWidest>, 3>;

template <class Real>
HWY_INLINE void find_weights(const GridShape<Real>& shape, const Footprint<Real>& at,
                             Weights<Real>& weights) {
  const Tag<Real> tag;
  for (Index node = 0; node < shape.width; node += kLanes<Real>) {
    auto x = hn::Zero(tag);
    auto y = x;
    auto z = x;
    for (Index power = shape.degree; power >= 0; --power) {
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

HWY_INLINE Index next_row(Index row, Index rows) { return row + 1 == rows ? 0 : row + 1; }

template <class Real>
void spread(const GridShape<Real>& given_shape, std::span<const GridSource<Real>> sources,
            Index step, Real* plane) {
  const GridShape<Real> shape = given_shape;  // a copy, which the stores below cannot alias
  const Tag<Real> tag;
  Weights<Real> weights;
  for (const GridSource<Real>& source : sources) {
    find_weights(shape, source.at, weights);
    for (Index node = 0; node < shape.width; node += kLanes<Real>) {
      const auto along_row = hn::Set(tag, weights[2][step]) * hn::LoadU(tag, &weights[0][node]);
      std::array<hn::Vec<Tag<Real>>, 9> nye;
      for (Index c = 0; c < 9; ++c) nye[c] = hn::Set(tag, source.nye[c]) * along_row;
      for (Index j = 0, row = source.at.first[1]; j < shape.width;
           ++j, row = next_row(row, shape.nodes[1])) {
        const auto weight = hn::Set(tag, weights[1][j]);
        Real* place = plane + row * shape.row_length + source.at.first[0] + node;
        for (Index c = 0; c < 9; ++c, place += shape.component_length) {
          hn::StoreU(hn::MulAdd(weight, nye[c], hn::LoadU(tag, place)), tag, place);
        }
      }
    }
  }
}

template <class Real>
void gather(const GridShape<Real>& shape, std::span<const GridTarget<Real>> targets,
            const Real* const* planes, TargetStress stress) {
  const Tag<Real> tag;
  Weights<Real> weights;
  for (const GridTarget<Real>& target : targets) {
    find_weights(shape, target.at, weights);
    for (Index node = 0; node < shape.width; node += kLanes<Real>) {
      std::array<hn::Vec<Tag<Real>>, 6> sums;
      for (auto& sum : sums) sum = hn::Zero(tag);
      for (Index k = 0; k < shape.width; ++k) {
        if (planes[k] == nullptr) continue;
        for (Index j = 0, row = target.at.first[1]; j < shape.width;
             ++j, row = next_row(row, shape.nodes[1])) {
          const auto weight = hn::Set(tag, weights[1][j] * weights[2][k]);
          const Real* place = planes[k] + row * shape.row_length + target.at.first[0] + node;
          for (Index s = 0; s < 6; ++s, place += shape.component_length) {
            sums[s] = hn::MulAdd(weight, hn::LoadU(tag, place), sums[s]);
          }
        }
      }
      const auto along_row = hn::LoadU(tag, &weights[0][node]);
      for (Index s = 0; s < 6; ++s) {
        stress[target.row][s] += hn::GetLane(hn::SumOfLanes(tag, sums[s] * along_row));
      }
    }
  }
}

template <class Real>
Spreading<Real> routines() {
  return {spread<Real>, gather<Real>};
}

}  // namespace ddforce::ewald::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::ewald {

template <class Real>
Spreading<Real> pick_spreading(int simd) {
  return DDF_PICK_SIMD(simd, routines<Real>)();
}

template Spreading<float> pick_spreading(int simd);
template Spreading<double> pick_spreading(int simd);

}  // namespace ddforce::ewald
#endif
