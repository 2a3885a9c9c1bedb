// The transform of one plane of the grid, between its nodes and the columns of modes that it cuts.
//
// FFTW's estimated plans are fastest on complex data, out of place, and where each transform's
// output is contiguous. So two components a and b go through as one field a + i b, to be told apart
// by their symmetry, and a pass across the lines of an array also transposes it.
#pragma once

#include "core/base/buffer.hpp"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::ewald {

template <class Real>
class PlaneFft {
 public:
  using Complex = std::complex<Real>;

  /// One thread's arrays. `fields` holds the plane's nodes, and then its modes as [field][i][j].
  struct Scratch {
    Buffer<Complex> fields;
    Buffer<Complex> halfway;
  };

  /// A row has `length` nodes, and then copies of its first ones, up to `padded_length`.
  PlaneFft(Index length, Index rows, Index padded_length);

  Scratch make_scratch() const;

  /// Clears the scratch's plane of nodes, for the Nye tensor to be added to it.
  Real* empty_plane(Scratch& scratch) const;
  void forward(Scratch& scratch) const;
  /// Writes twice the Nye tensor's modes, as [column][component].
  void read_modes(const Scratch& scratch, std::span<const Column> columns, Complex* modes) const;

  void clear_modes(Scratch& scratch) const;
  /// Takes the field's modes, those of a column `stride` after the last.
  void write_modes(std::span<const Column> columns, const Complex* modes, Index stride,
                   Scratch& scratch) const;
  void backward(Scratch& scratch, Real* plane) const;

 private:
  /// Each is a pair of components.
  static constexpr Index kNyeFields = kNyeComponents / 2;
  static constexpr Index kOutputFields = kPassComponents / 2;

  Index place(Index i, Index j) const {
    return place_of(i, length_) * line_pitch(rows_) + place_of(j, rows_);
  }

  Index length_;
  Index rows_;
  Index padded_length_;
  Index field_size_;
  plugin::Fft<Real> forward_along_row_;
  plugin::Fft<Real> forward_across_rows_;
  plugin::Fft<Real> backward_across_rows_;
  plugin::Fft<Real> backward_along_rows_;
};

}  // namespace ddforce::ewald
