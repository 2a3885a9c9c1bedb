#include "plugins/methods/lagrange/mode_products.hpp"

#include "plugins/support/interpolation/far_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/lagrange/mode_products.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::lagrange::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;
using interpolation::Block;
using interpolation::kComponents;
using interpolation::kOutputs;

/// One channel of the pack that starts at `mode`, as [cell][width][lane].
template <class Real>
HWY_INLINE Real* channel_of(const Channels<Real>& channels, Index mode, Index channel) {
  return channels.data +
         (mode * kChannels + channel * kLanes<Real>)*channels.cells * channels.width;
}

template <class Real>
void split(const Band& band, const std::complex<Real>* planes, Channels<Real> sources, Index cell) {
  constexpr Index kWidth = kLanes<Real>;
  const Index modes = std::ssize(band.modes);
  const Index start = cell * sources.width * kWidth;
  for (Index mode = 0; mode < modes; mode += kWidth) {
    Real* real = channel_of(sources, mode, 0) + start;
    Real* imaginary = channel_of(sources, mode, 1) + start;
    Real* both = channel_of(sources, mode, 2) + start;
    for (Index lane = 0; lane < kWidth; ++lane) {
      const auto* values = planes + band.modes[std::min(mode + lane, modes - 1)] * sources.width;
      for (Index input = 0; input < sources.width; ++input) {
        real[input * kWidth + lane] = values[input].real();
        imaginary[input * kWidth + lane] = values[input].imag();
      }
    }
    for (Index i = 0; i < sources.width * kWidth; i += kWidth) {
      store(load(real + i) + load(imaginary + i), both + i);
    }
  }
}

template <class Real>
void combine(const Band& band, Channels<Real> sums, Index cell, Real factor,
             std::complex<Real>* planes) {
  constexpr Index kWidth = kLanes<Real>;
  const Index modes = std::ssize(band.modes);
  for (Index mode = 0; mode < modes; mode += kWidth) {
    std::array<Real, kOutputs * kWidth> real;
    std::array<Real, kOutputs * kWidth> imaginary;
    for (Index i = 0; i < kOutputs * kWidth; i += kWidth) {
      const Index place = cell * kOutputs * kWidth + i;
      const Pack<Real> ax = load(channel_of(sums, mode, 0) + place);
      const Pack<Real> by = load(channel_of(sums, mode, 1) + place);
      const Pack<Real> both = load(channel_of(sums, mode, 2) + place);
      store(splat(factor) * (ax - by), &real[i]);
      store(splat(factor) * (both - ax - by), &imaginary[i]);
    }
    for (Index lane = 0; lane < std::min(kWidth, modes - mode); ++lane) {
      for (Index s = 0; s < kOutputs; ++s) {
        planes[band.modes[mode + lane] * kOutputs + s] = {real[s * kWidth + lane],
                                                          imaginary[s * kWidth + lane]};
      }
    }
  }
}

template <class Real>
using Operator = std::array<Pack<Real>, kComponents>;

/// The matrix [input][s] from the functions' spectra A + iB, for the combination a A + b B.
template <class Real>
HWY_INLINE void expand(const BandOperators<Real>& operators, const Real* spectra, Real a, Real b,
                       Operator<Real>& matrix) {
  Operator<Real> functions;
  for (Index f = 0; f < operators.functions; ++f, spectra += 2 * kGroupModes) {
    functions[f] = splat(a) * load(spectra) + splat(b) * load(spectra + kGroupModes);
  }
  for (const auto& [component, function, weight] : operators.first_terms) {
    matrix[component] = splat(weight) * functions[function];
  }
  for (const auto& [component, function, weight] : operators.other_terms) {
    matrix[component] = hn::MulAdd(splat(weight), functions[function], matrix[component]);
  }
}

/// Two pairs at once share the loads of the matrix, and fill the registers.
template <Index Pairs, class Real>
HWY_INLINE void apply(const Operator<Real>& matrix, const Block& block, Index pair, Index inputs,
                      const Real* sources, Real* sums) {
  constexpr Index kWidth = kLanes<Real>;
  std::array<const Real*, Pairs> from;
  std::array<std::array<Pack<Real>, kOutputs>, Pairs> products;
  for (Index i = 0; i < Pairs; ++i) {
    from[i] = sources + block.sources[pair + i] * inputs * kWidth;
    for (Index s = 0; s < kOutputs; ++s) products[i][s] = splat<Real>(0);
  }
  for (Index input = 0; input < inputs; ++input) {
    std::array<Pack<Real>, Pairs> strengths;
    for (Index i = 0; i < Pairs; ++i) strengths[i] = load(from[i] + input * kWidth);
    for (Index s = 0; s < kOutputs; ++s) {
      const Pack<Real> entry = matrix[input * kOutputs + s];
      for (Index i = 0; i < Pairs; ++i) {
        products[i][s] = hn::MulAdd(entry, strengths[i], products[i][s]);
      }
    }
  }
#pragma GCC unroll 2
  for (Index i = 0; i < Pairs; ++i) {
    Real* to = sums + block.targets[pair + i] * kOutputs * kWidth;
    for (Index s = 0; s < kOutputs; ++s, to += kWidth) store(load(to) + products[i][s], to);
  }
}

template <class Real>
void apply_offset(const Operator<Real>& matrix, const Block& block, Index offset, Index inputs,
                  const Real* sources, Real* sums) {
  Index pair = block.starts[offset];
  const Index end = block.starts[offset + 1];
  for (; pair + 2 <= end; pair += 2) apply<2>(matrix, block, pair, inputs, sources, sums);
  if (pair < end) apply<1>(matrix, block, pair, inputs, sources, sums);
}

/// K is odd, so the opposite offset has -A + iB in place of A + iB.
template <class Real>
void multiply_channel(const BandOperators<Real>& operators, const Block& block, Index mode,
                      Index channel, Channels<Real> sources, Channels<Real> sums) {
  const Index offsets = std::ssize(block.starts) - 1;
  const Index entry = operators.functions * 2 * kGroupModes;
  const Real* spectra =
      operators.table + mode / kGroupModes * (offsets / 2) * entry + mode % kGroupModes;
  const Real* from = channel_of(sources, mode, channel);
  Real* to = channel_of(sums, mode, channel);
  std::fill_n(to, sums.cells * kOutputs * kLanes<Real>, Real{0});
  const Real a = channel == 1 ? 0 : 1;
  const Real b = channel == 0 ? 0 : 1;
  Operator<Real> matrix;
  for (Index offset = 0; offset < offsets; offset += 2, spectra += entry) {
    if (block.starts[offset] == block.starts[offset + 2]) continue;
    expand(operators, spectra, a, b, matrix);
    apply_offset(matrix, block, offset, sources.width, from, to);
    if (channel == 0) {
      for (Index c = 0; c < sources.width * kOutputs; ++c) matrix[c] = hn::Neg(matrix[c]);
    } else if (channel == 2) {
      expand(operators, spectra, -a, b, matrix);
    }
    apply_offset(matrix, block, offset + 1, sources.width, from, to);
  }
}

template <class Real>
void multiply(const BandOperators<Real>& operators, const Block& block, Channels<Real> sources,
              Channels<Real> sums) {
  for (Index mode = 0; mode < operators.modes; mode += kLanes<Real>) {
    for (Index channel = 0; channel < kChannels; ++channel) {
      multiply_channel(operators, block, mode, channel, sources, sums);
    }
  }
}

}  // namespace
}  // namespace ddforce::lagrange::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::lagrange {

template <class Real>
ModeProducts<Real>::ModeProducts(int simd)
    : split(DDF_PICK_SIMD(simd, split<Real>)),
      combine(DDF_PICK_SIMD(simd, combine<Real>)),
      multiply(DDF_PICK_SIMD(simd, multiply<Real>)) {}

template struct ModeProducts<float>;
template struct ModeProducts<double>;

}  // namespace ddforce::lagrange
#endif
