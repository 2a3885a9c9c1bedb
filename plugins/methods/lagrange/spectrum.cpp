#include "plugins/methods/lagrange/spectrum.hpp"

#include <numbers>

namespace ddforce::lagrange {

std::vector<Band> make_bands(Index order) {
  constexpr Index kBandModes = 192;  // unless one plane has more
  const Index n = grid_side(order);
  std::vector<Band> bands{{0, 0, 0, {}}};
  for (Index k0 = 0; k0 < order; ++k0) {
    if (k0 > 0 && std::ssize(bands.back().modes) + n * n > kBandModes) {
      bands.push_back({k0, 0, bands.back().first_group + bands.back().groups(), {}});
    }
    Band& band = bands.back();
    for (Index mode = 0; mode < n * n; ++mode) {
      const Index opposite = (n - mode / n) % n * n + (n - mode % n) % n;
      if (k0 > 0 || mode <= opposite) band.modes.push_back(band.planes * n * n + mode);
    }
    ++band.planes;
  }
  return bands;
}

template <class Real>
BandTransform<Real>::BandTransform(int simd, Index order, Index width, const Band& band, int sign)
    : order_(order),
      width_(width),
      planes_(band.planes),
      multiply_(simd),
      phases_(2 * planes_, order) {
  const Index n = grid_side(order);
  for (Index plane = 0; plane < planes_; ++plane) {
    for (Index node = 0; node < order; ++node) {
      const auto turns = static_cast<double>((band.first_plane + plane) * node % n);
      const double angle = -2 * std::numbers::pi * turns / static_cast<double>(n);
      phases_[2 * plane][node] = static_cast<Real>(std::cos(angle));
      phases_[2 * plane + 1][node] = static_cast<Real>(std::sin(angle));
    }
  }
  if (sign == FFTW_BACKWARD) phases_ = phases_.transposed();

  const std::array<plugin::FftAxis, 2> axes{{{n, n * width, n * width}, {n, width, width}}};
  const std::array<plugin::FftAxis, 2> batch{
      {{planes_, n * n * width, n * n * width}, {width, 1, 1}}};
  Room room = make_room();  // out of place, a complex transform keeps its input
  fft_ = {axes, batch, room.padded.data(), room.planes.data(), sign};
}

template <class Real>
typename BandTransform<Real>::Room BandTransform<Real>::make_room() const {
  const Index size = planes_ * grid_side(order_) * grid_side(order_) * width_;
  return {Buffer<Real>(2 * planes_ * order_ * order_ * width_), Buffer<Complex>(size, Complex{}),
          Buffer<Complex>(size, Complex{})};
}

template <class Real>
template <class Visit>
void BandTransform<Real>::for_each_row(Room& room, const Visit& visit) const {
  const Index n = grid_side(order_);
  const Index row = order_ * width_;
  for (Index plane = 0; plane < planes_; ++plane) {
    for (Index node = 0; node < order_; ++node) {
      Real* real = &room.slices[(2 * plane * order_ + node) * row];
      visit(real, real + order_ * row, &room.padded[(plane * n + node) * n * width_]);
    }
  }
}

template <class Real>
void BandTransform<Real>::forward(const Real* expansion, Room& room) const {
  const Index row = order_ * width_;
  const Index slice = order_ * row;
  multiply_({2 * planes_,
             order_,
             slice,
             {phases_[0], order_},
             {expansion, slice},
             {room.slices.data(), slice}});
  for_each_row(room, [row](const Real* real, const Real* imaginary, Complex* padded) {
    for (Index i = 0; i < row; ++i) padded[i] = {real[i], imaginary[i]};
  });
  fft_.run(room.padded.data(), room.planes.data());
}

template <class Real>
void BandTransform<Real>::add_backward(Room& room, Real* expansion) const {
  const Index row = order_ * width_;
  const Index slice = order_ * row;
  fft_.run(room.planes.data(), room.padded.data());
  for_each_row(room, [row](Real* real, Real* imaginary, const Complex* padded) {
    for (Index i = 0; i < row; ++i) {
      real[i] = padded[i].real();
      imaginary[i] = padded[i].imag();
    }
  });
  multiply_({order_,
             2 * planes_,
             slice,
             {phases_[0], 2 * planes_},
             {room.slices.data(), slice},
             {expansion, slice},
             true});
}

template class BandTransform<float>;
template class BandTransform<double>;

}  // namespace ddforce::lagrange
