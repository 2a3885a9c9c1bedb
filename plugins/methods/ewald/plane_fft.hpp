// The transform of one component of one plane, between real rows and their half spectra.
#pragma once

#include "core/base/buffer.hpp"
#include "core/math/vec3.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::ewald {

/// FFTW's estimated plans are fastest on complex data and out of place. So two real rows go through
/// as one complex row, a + i b, and are told apart by their symmetry. The number of rows is even.
template <class Real>
class PlaneFft {
 public:
  using Complex = std::complex<Real>;

  struct Scratch {
    Buffer<Complex> paired;
    Buffer<Complex> paired_modes;
    Buffer<Complex> row_modes;
  };

  PlaneFft(Index length, Index rows, Index row_length, Index mode_stride)
      : length_(length), rows_(rows), row_length_(row_length), mode_stride_(mode_stride) {
    Scratch scratch = make_scratch();
    Buffer<Complex> modes(scratch.row_modes.size());
    const std::array along_row{plugin::FftAxis{length, 1, 1}};
    const std::array pairs{plugin::FftAxis{rows / 2, length, length}};
    const std::array across_rows{plugin::FftAxis{rows, mode_stride, mode_stride}};
    const std::array columns{plugin::FftAxis{mode_stride, 1, 1}};
    rows_forward_ = {along_row, pairs, scratch.paired.data(), scratch.paired_modes.data(),
                     FFTW_FORWARD};
    rows_backward_ = {along_row, pairs, scratch.paired_modes.data(), scratch.paired.data(),
                      FFTW_BACKWARD};
    columns_forward_ = {across_rows, columns, scratch.row_modes.data(), modes.data(), FFTW_FORWARD};
    columns_backward_ = {across_rows, columns, modes.data(), scratch.row_modes.data(),
                         FFTW_BACKWARD};
  }

  Scratch make_scratch() const {
    return {Buffer<Complex>(rows_ / 2 * length_), Buffer<Complex>(rows_ / 2 * length_),
            Buffer<Complex>(rows_ * mode_stride_, Complex{})};
  }

  /// Gives twice the spectrum. The mode at half the length is left out, as it has no opposite.
  void forward(const Real* real, Complex* modes, Scratch& scratch) const {
    for (Index pair = 0; pair < rows_ / 2; ++pair, real += 2 * row_length_) {
      zip(real, real + row_length_, length_, reals(&scratch.paired[pair * length_]));
    }
    rows_forward_.run(scratch.paired.data(), scratch.paired_modes.data());
    for (Index pair = 0; pair < rows_ / 2; ++pair) {
      Complex* a = &scratch.row_modes[2 * pair * mode_stride_];
      separate(reals(&scratch.paired_modes[pair * length_]), reals(a), reals(a + mode_stride_));
    }
    columns_forward_.run(scratch.row_modes.data(), modes);
  }

  void backward(Complex* modes, Real* real, Scratch& scratch) const {
    columns_backward_.run(modes, scratch.row_modes.data());
    for (Index pair = 0; pair < rows_ / 2; ++pair) {
      Complex* a = &scratch.row_modes[2 * pair * mode_stride_];
      combine(reals(a), reals(a + mode_stride_), reals(&scratch.paired_modes[pair * length_]));
    }
    rows_backward_.run(scratch.paired_modes.data(), scratch.paired.data());
    for (Index pair = 0; pair < rows_ / 2; ++pair, real += 2 * row_length_) {
      const Real* both = reals(&scratch.paired[pair * length_]);
      for (Index i = 0; i < length_; ++i) {
        real[i] = both[2 * i];
        real[row_length_ + i] = both[2 * i + 1];
      }
    }
  }

  static void zip(const Real* __restrict real, const Real* __restrict imaginary, Index count,
                  Real* __restrict pairs) {
    for (Index i = 0; i < count; ++i) {
      pairs[2 * i] = real[i];
      pairs[2 * i + 1] = imaginary[i];
    }
  }

 private:
  static Real* reals(Complex* numbers) { return reinterpret_cast<Real*>(numbers); }

  /// 2 a(k) = z(k) + conj z(-k), and 2 i b(k) = z(k) - conj z(-k).
  void separate(const Real* __restrict z, Real* __restrict a, Real* __restrict b) const {
    a[0] = 2 * z[0];
    b[0] = 2 * z[1];
    a[1] = b[1] = 0;
    const Real* opposite = z + 2 * length_;
    for (Index k = 1; k < length_ / 2; ++k) {
      a[2 * k] = z[2 * k] + opposite[-2 * k];
      a[2 * k + 1] = z[2 * k + 1] - opposite[1 - 2 * k];
      b[2 * k] = z[2 * k + 1] + opposite[1 - 2 * k];
      b[2 * k + 1] = opposite[-2 * k] - z[2 * k];
    }
  }

  /// z(k) = a(k) + i b(k), and z(-k) = conj a(k) + i conj b(k).
  void combine(const Real* __restrict a, const Real* __restrict b, Real* __restrict z) const {
    for (Index k = 0; k < length_ / 2; ++k) {
      z[2 * k] = a[2 * k] - b[2 * k + 1];
      z[2 * k + 1] = a[2 * k + 1] + b[2 * k];
    }
    z[length_] = z[length_ + 1] = 0;
    Real* opposite = z + 2 * length_;
    for (Index k = 1; k < length_ / 2; ++k) {
      opposite[-2 * k] = a[2 * k] + b[2 * k + 1];
      opposite[1 - 2 * k] = b[2 * k] - a[2 * k + 1];
    }
  }

  Index length_;
  Index rows_;
  Index row_length_;
  Index mode_stride_;
  plugin::Fft<Real> rows_forward_;
  plugin::Fft<Real> rows_backward_;
  plugin::Fft<Real> columns_forward_;
  plugin::Fft<Real> columns_backward_;
};

}  // namespace ddforce::ewald
