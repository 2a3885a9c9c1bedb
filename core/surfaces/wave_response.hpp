// What free faces do to one wave exp(i k.x) along them.
//
// The kernel's plane wave in the direction n is i P(n) / |k|. On the circle through k and the
// faces' normal, P is a Fourier series in the angle t from k, with odd terms only. Transformed back
// along the normal, its term in exp(-(2n + 1) i t) becomes (-1)^n l_n(k z) above the source, and
// nothing below (depth_profile.hpp). An isotropic solid has two terms, and a crystal's series
// converges geometrically. So no eigenvectors are needed, and no material is degenerate.
//
// The image field is that of a sheet of forces on each face, of just the strength that cancels the
// traction there. The kernel gives the plane waves of forces too.
#pragma once

#include <Eigen/Core>

#include "core/geometry/body.hpp"
#include "core/plugins/kernel.hpp"
#include "core/surfaces/depth_profile.hpp"

namespace ddforce::surfaces {

/// The field in an infinite solid. Its rows are the field's components and then the traction on a
/// face. Its columns are the Nye tensor, with the line in the frame of the faces, and then a force.
class DepthSeries {
 public:
  /// For the direction `along` and the normal `across`, which are unit vectors in the frame.
  DepthSeries(const Kernel& kernel, const Basis& frame, Vec3 along, Vec3 across, Index terms);

  /// Its rows from `first_row` on, in `count` columns that are `step` apart.
  DepthSeries block(Index first_row, Index first_column, Index count, Index step) const;

  Index rows() const { return rows_; }
  Eigen::MatrixXcd at(const DepthProfile& profile) const;
  double size_of_term(Index n) const {
    return std::hypot(real_.col(n).norm(), imag_.col(n).norm());
  }

 private:
  DepthSeries() = default;

  Index rows_ = 0;
  Eigen::MatrixXd real_;  // a column for each term
  Eigen::MatrixXd imag_;
};

/// It is seen from one face, at the depth zero. A film has another, at the depth of its thickness.
///
/// All that a target needs to know of the sources are *amplitudes*, in threes: the Burgers vector
/// of the lines that leave this face, and the traction on it; in a film then the traction on the
/// other face, and the Burgers vector of the lines that leave that.
class WaveResponse {
 public:
  /// A half-space has an infinite thickness.
  WaveResponse(const DepthSeries& series, CoreBlur& blur, double thickness);

  /// From the Nye tensor at a depth to the tractions.
  Eigen::MatrixXcd of_source(double depth) const;
  /// From the amplitudes to the field of the images and the virtual lines at a depth.
  Eigen::MatrixXcd at_target(double depth) const;

 private:
  /// The rows of the series, for a unit source on this face and in a film on the other.
  Eigen::MatrixXcd of_sheets(double depth) const;
  Eigen::MatrixXcd of_virtual_lines(double depth) const;
  template <class Field>
  Eigen::MatrixXcd from_each_face(double depth, const Field& field) const;
  template <class Field>
  Eigen::MatrixXcd on_each_face(const Field& field) const;

  DepthSeries traction_of_nye_;
  DepthSeries of_upright_line_;
  DepthSeries of_force_;
  CoreBlur& blur_;
  double thickness_;
  Eigen::MatrixXcd relief_;  // the sheets that cancel unit tractions
  Eigen::MatrixXcd traction_of_lines_;
};

}  // namespace ddforce::surfaces
