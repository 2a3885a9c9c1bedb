// stress(x) = 1/V sum over k of K(k) nye(k) exp(i k.x), with the window divided out twice.
#include "plugins/methods/ewald/spectrum.hpp"

#include <numbers>

#include "plugins/methods/ewald/plane_fft.hpp"

namespace ddforce::ewald {
namespace {

double signed_frequency(Index i, Index count) {
  return static_cast<double>(2 * i < count ? i : i - count);
}

/// The m in [0, limit) with |base + m step| <= radius, as a first one and a count.
std::pair<Index, Index> modes_in_ball(Vec3 base, Vec3 step, double radius, Index limit) {
  const double centre = -dot(base, step) / norm_squared(step);
  const double half_squared =
      (square(radius) - norm_squared(base + centre * step)) / norm_squared(step);
  if (half_squared < 0) return {0, 0};
  const Index first = std::max<Index>(std::lround(std::ceil(centre - std::sqrt(half_squared))), 0);
  const Index end =
      std::min<Index>(std::lround(std::floor(centre + std::sqrt(half_squared))) + 1, limit);
  return first < end ? std::pair(first, end - first) : std::pair<Index, Index>();
}

template <class Real>
void unzip(const Real* __restrict pairs, const Real* __restrict weights, Index count,
           Real* __restrict real, Real* __restrict imaginary) {
  for (Index i = 0; i < count; ++i) {
    real[i] = weights[i] * pairs[2 * i];
    imaginary[i] = weights[i] * pairs[2 * i + 1];
  }
}

}  // namespace

template <class Real>
Spectrum<Real>::Spectrum(plugin::Host host, std::array<Index, 3> nodes, const Window& window)
    : host_(host),
      nodes_(nodes),
      mode_stride_(round_up(nodes[0] / 2, 4)),
      planes_(host, nodes[2]),
      rows_(host, nodes[1]),
      scratch_(host->threads) {
  for (Index axis = 0; axis < 3; ++axis) {
    for (Index i = 0; i < nodes[axis]; ++i) {
      const double frequency = signed_frequency(i, nodes[axis]) / static_cast<double>(nodes[axis]);
      deconvolution_[axis].push_back(static_cast<Real>(1 / square(window.transform(frequency))));
    }
  }
  for (Scratch& scratch : scratch_) {
    scratch.sheet.resize(nodes[2] * 9 * mode_stride_);
    scratch.modes.resize(scratch.sheet.size());
  }
  Complex* sheet = scratch_[0].sheet.data();
  Complex* modes = scratch_[0].modes.data();
  const std::array across_planes{plugin::FftAxis{nodes[2], 9 * mode_stride_, 9 * mode_stride_}};
  forward_ = {across_planes, std::array{plugin::FftAxis{9 * mode_stride_, 1, 1}}, sheet, modes,
              FFTW_FORWARD};
  backward_ = {across_planes, std::array{plugin::FftAxis{6 * mode_stride_, 1, 1}}, modes, sheet,
               FFTW_BACKWARD};
}

template <class Real>
template <class Copy>
std::vector<Index> Spectrum<Real>::for_each_block(Index components, Index plane_stride,
                                                  const Copy& copy) const {
  std::vector<Index> counts;
  Index at = 0;
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    const Index length = rank == host_->rank ? 0 : rows_.count(rank) * mode_stride_;
    for (Index plane = 0; plane < planes_.count(); ++plane) {
      for (Index c = 0; c < components; ++c, at += length) {
        copy(plane * plane_stride + (c * nodes_[1] + rows_.first(rank)) * mode_stride_, at, length);
      }
    }
    counts.push_back(planes_.count() * components * length);
  }
  return counts;
}

template <class Real>
void Spectrum<Real>::apply(const Filter& filter, const Slabs& slabs, Complex* planes,
                           Index plane_stride) {
  planes_ = slabs;
  const Index length = rows_.count() * mode_stride_;
  out_.resize(planes_.count() * 9 * (nodes_[1] - rows_.count()) * mode_stride_);
  std::vector<Index> counts =
      for_each_block(9, plane_stride, [&](Index place, Index at, Index count) {
        std::copy_n(planes + place, count, out_.data() + at);
      });
  exchange(host_, out_, counts, in_);
  out_.resize((nodes_[2] - planes_.count()) * 6 * length);
  filter_rows(filter, planes, plane_stride);
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    counts[rank] = rank == host_->rank ? 0 : planes_.count(rank) * 6 * length;
  }
  exchange(host_, out_, counts, in_);
  for_each_block(6, plane_stride, [&](Index place, Index at, Index count) {
    std::copy_n(in_.data() + at, count, planes + place);
  });
}

template <class Real>
void Spectrum<Real>::filter_rows(const Filter& filter, Complex* planes, Index plane_stride) {
  host_.parallel_for(rows_.count(), [&](Index row, int thread) {
    Scratch& scratch = scratch_[thread];
    const auto in_sheet = [&](Index plane, Index c) {
      return &scratch.sheet[(9 * plane + c) * mode_stride_];
    };
    const auto in_grid = [&](Buffer<Complex>& message, Index components, Index plane, Index c) {
      const Index own = plane - planes_.first();
      if (own >= 0 && own < planes_.count()) {
        return planes + own * plane_stride + (c * nodes_[1] + rows_.first() + row) * mode_stride_;
      }
      const Index other = own < 0 ? plane : plane - planes_.count();
      return &message[((other * components + c) * rows_.count() + row) * mode_stride_];
    };
    for (Index plane = 0; plane < nodes_[2]; ++plane) {
      for (Index c = 0; c < 9; ++c)
        std::copy_n(in_grid(in_, 9, plane, c), mode_stride_, in_sheet(plane, c));
    }
    forward_.run(scratch.sheet.data(), scratch.modes.data());
    filter_sheet(filter, rows_.first() + row, scratch);
    backward_.run(scratch.modes.data(), scratch.sheet.data());
    for (Index plane = 0; plane < nodes_[2]; ++plane) {
      for (Index s = 0; s < 6; ++s)
        std::copy_n(in_sheet(plane, s), mode_stride_, in_grid(out_, 6, plane, s));
    }
  });
}

template <class Real>
void Spectrum<Real>::filter_sheet(const Filter& filter, Index row, Scratch& scratch) const {
  // The kernel's columns: 3 of k, 18 of the Nye tensor and 12 of stress, and one of weights.
  const Index stride = round_up(nodes_[0] / 2, 16) + 16;
  scratch.columns.resize(34 * stride, 0);
  Real* const k = scratch.columns.data();
  Real* const nye = k + 3 * stride;
  Real* const stress = k + 21 * stride;
  Real* const weights = k + 33 * stride;

  const Basis steps = 2 * std::numbers::pi * filter.cutoff * filter.box.dual();
  const auto scale =
      static_cast<Real>(filter.cutoff / filter.box.determinant() / 2) * deconvolution_[1][row];
  for (Index plane = 0; plane < nodes_[2]; ++plane) {
    const Vec3 base =
        steps.combine({0, signed_frequency(row, nodes_[1]), signed_frequency(plane, nodes_[2])});
    auto [first, count] =
        modes_in_ball(base, steps[0], filter.kernel->traits->split_bandwidth, (nodes_[0] + 1) / 2);
    if (2 * row == nodes_[1] || 2 * plane == nodes_[2]) count = 0;  // no opposite mode
    Real* const modes = reinterpret_cast<Real*>(&scratch.modes[9 * plane * mode_stride_ + first]);

    for (Index i = 0; i < count; ++i) {
      const Vec3 wavevector = base + static_cast<double>(first + i) * steps[0];
      for (Index axis = 0; axis < 3; ++axis)
        k[axis * stride + i] = static_cast<Real>(wavevector[axis]);
      weights[i] = scale * deconvolution_[2][plane] * deconvolution_[0][first + i];
    }
    for (Index c = 0; c < 9; ++c) {
      unzip(modes + 2 * c * mode_stride_, weights, count, nye + c * stride, nye + (9 + c) * stride);
    }
    const ddf_modes batch{count, stride, sizeof(Real), k, nye, stress};
    if (count > 0)
      plugin::check(
          filter.kernel->functions->long_range(filter.kernel->self, filter.split, &batch));
    std::fill_n(modes - 2 * first, 12 * mode_stride_, Real{0});
    for (Index s = 0; s < 6; ++s) {
      PlaneFft<Real>::zip(stress + s * stride, stress + (6 + s) * stride, count,
                          modes + 2 * s * mode_stride_);
    }
  }
}

template class Spectrum<float>;
template class Spectrum<double>;

}  // namespace ddforce::ewald
