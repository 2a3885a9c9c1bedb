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
using interpolation::kMaxOutputs;

constexpr Index kMaxComponents = kMaxOutputs * interpolation::kMaxInputs;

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
    std::array<Real, kMaxOutputs * kWidth> real;
    std::array<Real, kMaxOutputs * kWidth> imaginary;
    for (Index i = 0; i < sums.width * kWidth; i += kWidth) {
      const Index place = cell * sums.width * kWidth + i;
      const Pack<Real> ax = load(channel_of(sums, mode, 0) + place);
      const Pack<Real> by = load(channel_of(sums, mode, 1) + place);
      const Pack<Real> both = load(channel_of(sums, mode, 2) + place);
      store(splat(factor) * (ax - by), &real[i]);
      store(splat(factor) * (both - ax - by), &imaginary[i]);
    }
    for (Index lane = 0; lane < std::min(kWidth, modes - mode); ++lane) {
      for (Index s = 0; s < sums.width; ++s) {
        planes[band.modes[mode + lane] * sums.width + s] = {real[s * kWidth + lane],
                                                            imaginary[s * kWidth + lane]};
      }
    }
  }
}

template <class Real>
using Operator = std::array<Pack<Real>, kMaxComponents>;

/// The matrix [input][s] from the functions' spectra A + iB, for the combination a A + b B.
template <class Real>
HWY_INLINE void expand(const BandOperators<Real>& operators, const Real* spectra, Real a, Real b,
                       Operator<Real>& matrix) {
  std::array<Real, kMaxComponents * kLanes<Real>> functions;
  Real* function = functions.data();
  for (Index f = operators.functions; f > 0; --f, spectra += 2 * kGroupModes) {
    store(splat(a) * load(spectra) + splat(b) * load(spectra + kGroupModes), function);
    function += kLanes<Real>;
  }
  const auto part = [&](const ComponentTerm<Real>& term) HWY_ATTR {
    return splat(term.weight) * load(&functions[term.function * kLanes<Real>]);
  };
  Pack<Real>* entry = matrix.data();
#pragma GCC unroll 6
  for (const ComponentTerm<Real>& term : operators.first_terms) *entry++ = part(term);
#pragma GCC unroll 4
  for (const ComponentTerm<Real>& term : operators.other_terms)
    matrix[term.component] += part(term);
}

/// The pairs of cells at one offset, and the vectors of one channel that they stand for.
template <class Real>
struct Pairs {
  const std::int32_t* source;
  const std::int32_t* target;
  const Real* sources;
  Real* sums;
};

/// Sums kRows outputs, from `first` on, in registers. Two pairs at once share the loads of the
/// matrix. A block has no target twice at one offset.
template <Index kPairs, Index kRows, bool kSubtract, class Real>
HWY_INLINE void apply(const Operator<Real>& matrix, const Pairs<Real>& pairs, Index inputs,
                      Index outputs, Index first) {
  constexpr Index kWidth = kLanes<Real>;
  std::array<const Real*, kPairs> from;
  std::array<Real*, kPairs> to;
  std::array<std::array<Pack<Real>, kRows>, kPairs> totals;
  for (Index i = 0; i < kPairs; ++i) {
    from[i] = pairs.sources + pairs.source[i] * inputs * kWidth;
    to[i] = pairs.sums + (pairs.target[i] * outputs + first) * kWidth;
    for (Index s = 0; s < kRows; ++s) totals[i][s] = load(to[i] + s * kWidth);
  }
#pragma GCC unroll 8
  for (Index input = 0; input < inputs; ++input) {
    std::array<Pack<Real>, kPairs> strengths;
    for (Index i = 0; i < kPairs; ++i) strengths[i] = load(from[i] + input * kWidth);
    for (Index s = 0; s < kRows; ++s) {
      const Pack<Real> entry = matrix[input * outputs + first + s];
      for (Index i = 0; i < kPairs; ++i) {
        totals[i][s] = kSubtract ? hn::NegMulAdd(entry, strengths[i], totals[i][s])
                                 : hn::MulAdd(entry, strengths[i], totals[i][s]);
      }
    }
  }
  for (Index i = 0; i < kPairs; ++i) {
    for (Index s = 0; s < kRows; ++s) store(totals[i][s], to[i] + s * kWidth);
  }
}

template <bool kSubtract, class Real>
HWY_NOINLINE void apply_offset(const Operator<Real>& matrix, const Block& block, Index offset,
                               Index inputs, Index outputs, const Real* sources, Real* sums) {
  // Two pairs of six outputs fill the registers. No elastic field comes from the trace of b dx.
  constexpr Index kRows = 6;
  constexpr Index kUsualInputs = 8;
  Pairs<Real> pairs{block.sources.data() + block.starts[offset],
                    block.targets.data() + block.starts[offset], sources, sums};
  Index left = block.starts[offset + 1] - block.starts[offset];
  for (; inputs == kUsualInputs && outputs == kRows && left >= 2;
       left -= 2, pairs.source += 2, pairs.target += 2)
    apply<2, kRows, kSubtract>(matrix, pairs, kUsualInputs, kRows, 0);
  for (; left > 0; --left, ++pairs.source, ++pairs.target) {
    Index first = 0;
    for (; first + kRows <= outputs; first += kRows)
      apply<1, kRows, kSubtract>(matrix, pairs, inputs, outputs, first);
    for (; first < outputs; ++first) apply<1, 1, kSubtract>(matrix, pairs, inputs, outputs, first);
  }
}

/// In place of A + iB, the opposite offset has -A + iB if K is odd, and A - iB if it is even.
template <class Real>
void multiply_channel(const BandOperators<Real>& operators, const Block& block, Index mode,
                      Index channel, Channels<Real> sources, Channels<Real> sums) {
  const Index offsets = std::ssize(block.starts) - 1;
  const Index entry = operators.functions * 2 * kGroupModes;
  const Real* spectra =
      operators.table + mode / kGroupModes * (offsets / 2) * entry + mode % kGroupModes;
  const Real* from = channel_of(sources, mode, channel);
  Real* to = channel_of(sums, mode, channel);
  std::fill_n(to, sums.cells * sums.width * kLanes<Real>, Real{0});
  const Real a = channel == 1 ? 0 : 1;
  const Real b = channel == 0 ? 0 : 1;
  const Real parity = operators.is_odd ? -1 : 1;
  const auto apply_opposite =
      channel == (operators.is_odd ? 0 : 1) ? apply_offset<true, Real> : apply_offset<false, Real>;
  Operator<Real> matrix;
  for (Index offset = 0; offset < offsets; offset += 2, spectra += entry) {
    if (block.starts[offset] == block.starts[offset + 2]) continue;
    expand(operators, spectra, a, b, matrix);
    apply_offset<false>(matrix, block, offset, sources.width, sums.width, from, to);
    if (channel == 2) expand(operators, spectra, parity * a, -parity * b, matrix);
    apply_opposite(matrix, block, offset + 1, sources.width, sums.width, from, to);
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
