// The discrete Fourier transform that makes a translation diagonal.
//
// Between equispaced nodes the kernel depends on the difference of their indices alone, so on a
// periodic grid of side n = 2 order - 1 a translation is a convolution. The data are real: of two
// opposite modes one is kept, (n^3 + 1) / 2 in all. A spectrum is many times larger than its
// expansion, so it is made a band at a time: a few planes of constant k0.
#pragma once

#include <complex>
#include <vector>

#include "core/simd/product.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::lagrange {

/// Tables hold modes in groups of this many, which any width of vector divides.
constexpr Index kGroupModes = 16;

struct Band {
  Index first_plane;
  Index planes;
  Index first_group;
  std::vector<Index> modes;  ///< ((k0 - first_plane) * n + k1) * n + k2

  Index groups() const { return round_up(std::ssize(modes), kGroupModes) / kGroupModes; }
};

constexpr Index grid_side(Index order) { return 2 * order - 1; }

std::vector<Band> make_bands(Index order);

/// Transforms expansions of `width` components to a band's planes[k0][k1][k2][width], or back.
/// Along the first axis only a few modes are wanted, and a matrix gives them; FFTW does the rest.
template <class Real>
class BandTransform {
 public:
  using Complex = std::complex<Real>;

  /// One thread's arrays.
  struct Room {
    Buffer<Real> slices;  ///< [plane][real or imaginary][node 1][node 2][width]
    Buffer<Complex> padded;
    Buffer<Complex> planes;
  };

  /// `sign` is FFTW_FORWARD for `forward`, or FFTW_BACKWARD for `add_backward`.
  BandTransform(int simd, Index order, Index width, const Band& band, int sign);

  /// Zeroed. It serves this transform only, which relies on the zeros that it does not overwrite.
  Room make_room() const;

  /// To room.planes.
  void forward(const Real* expansion, Room& room) const;
  /// Adds the real part of the transform of room.planes.
  void add_backward(Room& room, Real* expansion) const;

 private:
  /// Calls visit(real parts, imaginary parts, padded) for each row of nodes in each plane.
  template <class Visit>
  void for_each_row(Room& room, const Visit& visit) const;

  Index order_;
  Index width_;
  Index planes_;
  Multiplier<Real> multiply_;
  Matrix<Real> phases_;
  plugin::Fft<Real> fft_;
};

}  // namespace ddforce::lagrange
