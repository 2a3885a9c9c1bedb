// Real solid harmonics, normalised so that a rotation is an orthogonal matrix:
//   B(n, m) = sqrt((2 - [m = 0]) (n - m)! / (n + m)!) r^n P_n^m(cos theta) {cos, sin}(m phi),
// without the Condon-Shortley sign. Their partners are C = r^2 B / (4n + 6), and for |y| < |x|
//   1 / |x - y| = sum of B(y) I(x),    |x - y| / 2 = sum of (B(y) |x|^2 / (2 - 4n) + C(y)) I(x),
// with the irregular harmonics I(x) = B(x) / |x|^(2n + 1).
#pragma once

#include <vector>

#include "plugins/support/series/polynomials.hpp"

namespace ddforce::spherical {

/// Where the harmonics of order m are among those of a degree. There is no sine for m = 0.
constexpr Index cosine(Index m) { return 2 * m; }
constexpr Index sine(Index m) { return 2 * m - 1; }

series::Polynomials solid_harmonics(Index degree);

/// The gradient of solid_harmonics, with a row for each polynomial that is differentiated.
using Gradient = series::SparseMatrix<double>;

/// The matrices D_n with B_n(Q x) = D_n B_n(x) for a rotation Q, one degree after the other.
class Rotation {
 public:
  /// Starts at degree zero. `rows` are those of Q.
  Rotation(const Basis& rows, const Gradient& gradient);

  void raise_degree();
  double operator()(Index row, Index column) const {
    return matrix_[row * (2 * degree_ + 1) + column];
  }

 private:
  std::array<std::array<double, 3>, 3> rows_{};
  const Gradient* gradient_;
  Index degree_ = 0;
  std::vector<double> matrix_{1.0};
};

struct AxialFactors {
  double harmonic;
  double biharmonic;
};

/// The coefficient of B(j, m)(x) in I(n, m), and in r^2 I(n, m) / (2 - 4n), at x + (0, 0, 1).
AxialFactors axial_factors(Index n, Index j, Index m);

}  // namespace ddforce::spherical
