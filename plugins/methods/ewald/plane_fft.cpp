#include "plugins/methods/ewald/plane_fft.hpp"

namespace ddforce::ewald {

template <class Real>
PlaneFft<Real>::PlaneFft(Index length, Index rows, Index padded_length)
    : length_(length),
      rows_(rows),
      padded_length_(padded_length),
      field_size_(std::max(length * line_pitch(rows), rows * line_pitch(padded_length)) + 24) {
  Scratch scratch = make_scratch();
  Complex* fields = scratch.fields.data();
  Complex* halfway = scratch.halfway.data();
  const Index row_pitch = line_pitch(length);
  const Index across_pitch = line_pitch(rows);
  forward_along_row_ =
      plugin::Fft<Real>(plugin::FftAxis{length, kNyeFields, 1},
                        plugin::FftAxis{kNyeFields, 1, field_size_}, fields, halfway, FFTW_FORWARD);
  forward_across_rows_ =
      plugin::Fft<Real>(plugin::FftAxis{rows, row_pitch, 1},
                        plugin::FftAxis{length, 1, across_pitch}, halfway, fields, FFTW_FORWARD);
  backward_across_rows_ = plugin::Fft<Real>(plugin::FftAxis{rows, 1, 1},
                                            plugin::FftAxis{length, across_pitch, across_pitch},
                                            fields, halfway, FFTW_BACKWARD);
  backward_along_rows_ =
      plugin::Fft<Real>(plugin::FftAxis{length, across_pitch, 1},
                        plugin::FftAxis{rows, 1, row_pitch}, halfway, fields, FFTW_BACKWARD);
}

template <class Real>
auto PlaneFft<Real>::make_scratch() const -> Scratch {
  return {Buffer<Complex>(kNyeFields * field_size_), Buffer<Complex>(kNyeFields * field_size_)};
}

template <class Real>
Real* PlaneFft<Real>::empty_plane(Scratch& scratch) const {
  Real* plane = reinterpret_cast<Real*>(scratch.fields.data());
  std::fill_n(plane, rows_ * padded_length_ * kNyeComponents, Real{0});
  return plane;
}

template <class Real>
void PlaneFft<Real>::forward(Scratch& scratch) const {
  for (Index j = 0; j < rows_; ++j) {
    Complex* row = &scratch.fields[j * padded_length_ * kNyeFields];
    for (Index k = 0; k < (padded_length_ - length_) * kNyeFields; ++k)
      row[k] += row[length_ * kNyeFields + k];
    forward_along_row_.run(row, &scratch.halfway[j * line_pitch(length_)]);
  }
  for (Index first = 0; first < kNyeFields * field_size_; first += field_size_)
    forward_across_rows_.run(&scratch.halfway[first], &scratch.fields[first]);
}

// 2 a(k) = z(k) + conj z(-k), and 2 i b(k) = z(k) - conj z(-k).
template <class Real>
void PlaneFft<Real>::read_modes(const Scratch& scratch, std::span<const Column> columns,
                                Complex* modes) const {
  for (const Column& column : columns) {
    const Complex* here = &scratch.fields[place(column.i, column.j)];
    const Complex* there = &scratch.fields[place(-column.i, -column.j)];
    for (Index field = 0; field < kNyeFields; ++field) {
      const Complex z = here[field * field_size_];
      const Complex opposite = there[field * field_size_];
      *modes++ = {z.real() + opposite.real(), z.imag() - opposite.imag()};
      *modes++ = {z.imag() + opposite.imag(), opposite.real() - z.real()};
    }
  }
}

template <class Real>
void PlaneFft<Real>::clear_modes(Scratch& scratch) const {
  std::fill_n(reinterpret_cast<Real*>(scratch.fields.data()), kPassComponents * field_size_,
              Real{0});
}

// z(k) = a(k) + i b(k), and z(-k) = conj a(k) + i conj b(k).
template <class Real>
void PlaneFft<Real>::write_modes(std::span<const Column> columns, const Complex* modes,
                                 Index stride, Scratch& scratch) const {
  for (const Column& column : columns) {
    Complex* here = &scratch.fields[place(column.i, column.j)];
    Complex* there = &scratch.fields[place(-column.i, -column.j)];
    for (Index field = 0; field < kOutputFields; ++field) {
      const Complex a = modes[2 * field];
      const Complex b = modes[2 * field + 1];
      here[field * field_size_] = {a.real() - b.imag(), a.imag() + b.real()};
      there[field * field_size_] = {a.real() + b.imag(), b.real() - a.imag()};
    }
    modes += stride;
  }
}

template <class Real>
void PlaneFft<Real>::backward(Scratch& scratch, Real* plane) const {
  for (Index first = 0; first < kOutputFields * field_size_; first += field_size_) {
    backward_across_rows_.run(&scratch.fields[first], scratch.halfway.data());
    backward_along_rows_.run(scratch.halfway.data(), &scratch.fields[first]);
  }
  for (Index j = 0; j < rows_; ++j) {
    const Complex* lines = &scratch.fields[j * line_pitch(length_)];
    Complex* row = reinterpret_cast<Complex*>(plane) + j * padded_length_ * kNyeFields;
    for (Index i = 0; i < length_; ++i) {
      for (Index field = 0; field < kOutputFields; ++field)
        row[i * kNyeFields + field] = lines[field * field_size_ + i];
    }
    std::copy_n(row, (padded_length_ - length_) * kNyeFields, row + length_ * kNyeFields);
  }
}

template class PlaneFft<float>;
template class PlaneFft<double>;

}  // namespace ddforce::ewald
