// field(x) = 1/V sum over k of K(k) nye(k) exp(i k.x), with the window divided out twice.
#include "plugins/methods/ewald/column_filter.hpp"

#include "plugins/support/host.hpp"

namespace ddforce::ewald {
namespace {

/// Where the kernel's arrays start in a batch, in strides. The Nye tensor's zz stays zero.
constexpr Index kWavevector = 0;
constexpr Index kNye = 3;
constexpr Index kWeights = 21;
constexpr Index kField = 22;
constexpr Index kBatchArrays = kField + Index{2} * DDF_MAX_COMPONENTS;

template <class Real>
void unzip(const std::complex<Real>* numbers, const Real* __restrict weights, Index count,
           Real* __restrict real, Real* __restrict imaginary) {
  const Real* __restrict pairs = reinterpret_cast<const Real*>(numbers);
  for (Index i = 0; i < count; ++i) {
    real[i] = weights[i] * pairs[2 * i];
    imaginary[i] = weights[i] * pairs[2 * i + 1];
  }
}

template <class Real>
void zip(const Real* __restrict real, const Real* __restrict imaginary, Index count,
         std::complex<Real>* numbers) {
  Real* __restrict pairs = reinterpret_cast<Real*>(numbers);
  for (Index i = 0; i < count; ++i) {
    pairs[2 * i] = real[i];
    pairs[2 * i + 1] = imaginary[i];
  }
}

}  // namespace

template <class Real>
ColumnFilter<Real>::ColumnFilter(std::array<Index, 3> nodes, const Window& window,
                                 Index plane_stride)
    : window_(window),
      planes_(nodes[2]),
      plane_stride_(plane_stride),
      deconvolution_{deconvolution_for(nodes[0]), deconvolution_for(nodes[1])} {}

template <class Real>
std::vector<Real> ColumnFilter<Real>::deconvolution_for(Index length) const {
  std::vector<Real> factors;
  for (Index i = 0; 2 * i < length; ++i) {
    const double frequency = static_cast<double>(i) / static_cast<double>(length);
    factors.push_back(static_cast<Real>(1 / square(window_.transform(frequency))));
  }
  return factors;
}

template <class Real>
auto ColumnFilter<Real>::make_transform(Index length, Scratch& scratch) const -> Transform {
  const Index pitch = line_pitch(length);
  return {{plugin::FftAxis{length, plane_stride_, 1}, plugin::FftAxis{kNyeComponents, 1, pitch},
           scratch.planes.data(), scratch.modes.data(), FFTW_FORWARD},
          {plugin::FftAxis{length, 1, 1}, plugin::FftAxis{kPassComponents, pitch, pitch},
           scratch.modes.data(), scratch.field.data(), FFTW_BACKWARD},
          deconvolution_for(length)};
}

template <class Real>
void ColumnFilter<Real>::set(const Filter& filter, std::span<const Column> columns,
                             std::span<Scratch> scratch) {
  filter_ = filter;
  Index longest = planes_;
  for (const Column& column : columns) longest = std::max<Index>(longest, column.length);
  for (auto& [planes, modes, field, batch] : scratch) {
    planes.resize(longest * plane_stride_, Complex{});
    modes.resize(kNyeComponents * line_pitch(longest));
    field.resize(kPassComponents * line_pitch(longest));
    batch.assign(kBatchArrays * (round_up(longest, 16) + 16), 0);
  }
  for (const Column& column : columns) {
    if (!transforms_.contains(column.length))
      transforms_.emplace(column.length, make_transform(column.length, scratch[0]));
  }
}

template <class Real>
void ColumnFilter<Real>::apply(const Column& column, Index place, Scratch& scratch) const {
  const Transform& transform = transforms_.at(column.length);
  Complex* planes = &scratch.planes[place];
  transform.forward.run(planes, scratch.modes.data());
  multiply(column, transform, scratch);
  transform.backward.run(scratch.modes.data(), scratch.field.data());
  const Index pitch = line_pitch(column.length);
  for (Index plane = 0; plane < planes_; ++plane) {
    for (Index s = 0; s < kPassComponents; ++s)
      planes[plane * plane_stride_ + s] = scratch.field[s * pitch + plane];
  }
}

template <class Real>
void ColumnFilter<Real>::multiply(const Column& column, const Transform& transform,
                                  Scratch& scratch) const {
  const Index length = column.length;
  const Index stride = std::ssize(scratch.batch) / kBatchArrays;
  const Index count = column.last - column.first + 1;
  const auto array = [&](Index number) { return &scratch.batch[number * stride]; };
  const auto modes = [&](Index c) { return &scratch.modes[c * line_pitch(length)]; };
  // The negative frequencies are at the end of a transform, and the others at its start.
  const Index negatives = std::clamp<Index>(-column.first, 0, count);
  const auto for_both_signs = [&](const auto& visit) {
    if (negatives > 0) visit(0, length + column.first, negatives);
    visit(negatives, std::max(column.first, 0), count - negatives);
  };

  const Basis steps = filter_.band.steps(length);
  // Counted from k = 0, which must come out as exactly zero, also with fused multiply-adds: the
  // kernel drops that mode, and would divide by one that is nearly zero.
  const Vec3 base =
      steps.combine({static_cast<double>(column.i), static_cast<double>(column.j), 0});
  for (Index axis = 0; axis < 3; ++axis) {
    Real* wavevector = array(kWavevector + axis);
    const double from = base[axis];
    const double step = steps[2][axis];
    for (std::int32_t k = 0; k < count; ++k)
      wavevector[k] = static_cast<Real>(from + (column.first + k) * step);
  }
  Real* weights = array(kWeights);
  const Real scale = static_cast<Real>(filter_.band.scale(length) / 2) *
                     deconvolution_[0][column.i] * deconvolution_[1][std::abs(column.j)];
  for (Index k = 0; k < count; ++k)
    weights[k] = scale * transform.deconvolution[std::abs(column.first + k)];
  if (filter_.band.keeps_odd_harmonics(column)) {
    for (Index k = 0; k < count; ++k) weights[k] *= (column.first + k) % 2 == 0 ? 0 : 2;
  }
  for_both_signs([&](Index k, Index place, Index run) {
    for (Index c = 0; c < kNyeComponents; ++c)
      unzip(modes(c) + place, weights + k, run, array(kNye + c) + k, array(kNye + 9 + c) + k);
  });

  const ddf_modes batch{count,       stride,       sizeof(Real), array(kWavevector),
                        array(kNye), array(kField)};
  plugin::check(filter_.kernel->functions->long_range(filter_.kernel->self, filter_.split, &batch));

  std::fill_n(reinterpret_cast<Real*>(modes(0)), 2 * kPassComponents * line_pitch(length), Real{0});
  for_both_signs([&](Index k, Index place, Index run) {
    for (Index s = 0; s < filter_.components_in_pass(); ++s) {
      const Index real = kField + filter_.first_component + s;
      zip(array(real) + k, array(real + filter_.components()) + k, run, modes(s) + place);
    }
  });
}

template class ColumnFilter<float>;
template class ColumnFilter<double>;

}  // namespace ddforce::ewald
