// The series' terms as polynomials on patches of directions.
//
// Directions are projected on the three faces x = 1, y = 1 and z = 1 of a cube; the other three
// follow as the field is odd or even. A face is cut into squares, each with coordinates u and v in
// [-1, 1]. If the crystal has three mirrors, one quarter of each face is enough, where all is
// positive. A patch's polynomials are the T_i(u) T_j(v), ordered by their degree i + j and then by
// j.
#pragma once

#include "plugins/kernels/anisotropic/series_sum.hpp"

namespace ddforce::anisotropic {

/// A table holds polynomials of degree 0 to 9 at most.
constexpr Index kMostDegrees = 10;

/// The number of polynomials of lower degree.
constexpr Index polynomials_below(Index degree) { return degree * (degree + 1) / 2; }

class Patches {
 public:
  Patches(const Series& series, bool has_mirrors, int simd);

  const Series& series() const { return series_; }
  const SeriesRoutines& routines() const { return routines_; }
  bool has_mirrors() const { return has_mirrors_; }
  /// Patches along the edge of a face, or of its quarter.
  Index divisions() const { return divisions_; }
  Index count() const { return 3 * divisions_ * divisions_; }

  /// A patch's coefficients up to that degree, as [polynomial][term][component].
  std::vector<double> fit(Index patch, Index degree) const;

 private:
  Vec3 direction(Index patch, double u, double v) const;

  const Series& series_;
  SeriesRoutines routines_;
  bool has_mirrors_;
  Index divisions_;
};

}  // namespace ddforce::anisotropic
