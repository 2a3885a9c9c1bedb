#include "core/surfaces/wave_response.hpp"

#include <Eigen/LU>
#include <numbers>

namespace ddforce::surfaces {
namespace {

using Eigen::MatrixXcd;

constexpr Index kColumns = 12;

/// From one of the kernel's plane waves to the rows and columns of a series, column by column.
void write_in_frame(const Basis& frame, Index components, const double* wave, double* values) {
  const Index rows = components + 3;
  for (Index column = 0; column < kColumns; ++column, values += rows) {
    const auto at = [&](Index row) {
      const double* given = wave + row * kColumns;
      return column < 9 ? dot(frame[column % 3], Vec3::from(given + column / 3 * 3))
                        : given[column];
    };
    Stress stress;
    for (Index s = 0; s < components; ++s) values[s] = at(s);
    for (Index s = 0; s < 6; ++s) stress[s] = at(components + s);
    (stress * frame[2]).store(values + components);
  }
}

}  // namespace

// Terms from n on alias those from 2 count - n on, so the samples need not outnumber the terms
// much.
DepthSeries::DepthSeries(const Kernel& kernel, const Basis& frame, Vec3 along, Vec3 across,
                         Index terms)
    : rows_(kernel.components() + 3) {
  const Index count = 2 * terms;
  const double step = std::numbers::pi / static_cast<double>(count);
  std::vector<Vec3> directions;
  Eigen::MatrixXd to_real(count, terms);
  Eigen::MatrixXd to_imag(count, terms);
  for (Index i = 0; i < count; ++i) {
    const std::complex turn = std::polar(1.0, step * static_cast<double>(i));
    directions.push_back(frame.combine(turn.real() * along + turn.imag() * across));
    std::complex factor = std::complex(0.0, 1 / static_cast<double>(count)) * turn;
    for (Index n = 0; n < terms; ++n, factor *= -turn * turn) {
      to_real(i, n) = factor.real();
      to_imag(i, n) = factor.imag();
    }
  }
  const Index components = kernel.components();
  const std::vector<double> waves = kernel.plane_waves(directions);
  Eigen::MatrixXd samples((components + 3) * kColumns, count);
  for (Index i = 0; i < count; ++i)
    write_in_frame(frame, components, &waves[i * (components + 6) * kColumns],
                   samples.col(i).data());
  real_ = samples * to_real;
  imag_ = samples * to_imag;
}

DepthSeries DepthSeries::block(Index first_row, Index first_column, Index count, Index step) const {
  DepthSeries part;
  part.rows_ = rows_ - first_row;
  part.real_.resize(part.rows_ * count, real_.cols());
  part.imag_.resizeLike(part.real_);
  for (Index column = 0; column < count; ++column) {
    const Index first = (first_column + column * step) * rows_ + first_row;
    part.real_.middleRows(column * part.rows_, part.rows_) = real_.middleRows(first, part.rows_);
    part.imag_.middleRows(column * part.rows_, part.rows_) = imag_.middleRows(first, part.rows_);
  }
  return part;
}

// The field is real and odd, so the coefficients below are minus the conjugates of those above.
MatrixXcd DepthSeries::at(const DepthProfile& profile) const {
  const Eigen::Map<const Eigen::VectorXd> above(profile.above.data(), real_.cols());
  const Eigen::Map<const Eigen::VectorXd> below(profile.below.data(), real_.cols());
  Eigen::VectorXcd values(real_.rows());
  values.real() = real_ * (above - below);
  values.imag() = imag_ * (above + below);
  return values.reshaped(rows_, real_.rows() / rows_);
}

// Inversion through a point swaps the faces, conjugates the wave and leaves the field as it is.
template <class Field>
MatrixXcd WaveResponse::from_each_face(double depth, const Field& field) const {
  MatrixXcd own = field(depth);
  if (std::isinf(thickness_)) return own;
  MatrixXcd both(own.rows(), 6);
  both.leftCols(3) = own;
  both.rightCols(3) = field(thickness_ - depth).conjugate();
  return both;
}

template <class Field>
MatrixXcd WaveResponse::on_each_face(const Field& field) const {
  MatrixXcd own = field(0.0).bottomRows(3);
  if (std::isinf(thickness_)) return own;
  MatrixXcd both(6, own.cols());
  both.topRows(3) = own;
  both.bottomRows(3) = field(thickness_).bottomRows(3);
  return both;
}

WaveResponse::WaveResponse(const DepthSeries& series, CoreBlur& blur, double thickness)
    : traction_of_nye_(series.block(series.rows() - 3, 0, 9, 1)),
      of_upright_line_(series.block(0, 2, 3, 3)),
      of_force_(series.block(0, 9, 3, 1)),
      blur_(blur),
      thickness_(thickness),
      relief_(-on_each_face([this](double z) { return of_sheets(z); }).inverse()),
      traction_of_lines_(on_each_face([this](double z) { return of_virtual_lines(z); })) {}

MatrixXcd WaveResponse::of_sheets(double depth) const {
  return from_each_face(depth, [this](double z) -> MatrixXcd {
    return of_force_.at(DepthProfile::coreless(blur_.terms(), blur_.wavenumber() * z));
  });
}

// A virtual line runs against the normal, and a target is above each of its points by z or more.
MatrixXcd WaveResponse::of_virtual_lines(double depth) const {
  return from_each_face(depth, [this](double z) -> MatrixXcd {
    return -of_upright_line_.at(blur_.at(z).integral(blur_.wavenumber()));
  });
}

MatrixXcd WaveResponse::of_source(double depth) const {
  return on_each_face(
      [&](double z) -> MatrixXcd { return traction_of_nye_.at(blur_.at(z - depth)); });
}

MatrixXcd WaveResponse::at_target(double depth) const {
  const MatrixXcd sheets = of_sheets(depth);
  const Index components = sheets.rows() - 3;
  const MatrixXcd images = sheets.topRows(components).lazyProduct(relief_);
  const MatrixXcd lines =
      of_virtual_lines(depth).topRows(components) + images.lazyProduct(traction_of_lines_);
  MatrixXcd all(components, 2 * images.cols());
  all.leftCols(3) = lines.leftCols(3);
  all.middleCols(3, images.cols()) = images;
  all.rightCols(lines.cols() - 3) = lines.rightCols(lines.cols() - 3);
  return all;
}

}  // namespace ddforce::surfaces
