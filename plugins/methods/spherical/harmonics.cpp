#include "plugins/methods/spherical/harmonics.hpp"

#include <numbers>

namespace ddforce::spherical {
namespace {

using series::harmonic;
using series::Polynomials;

double root(Index value) { return std::sqrt(static_cast<double>(value)); }

/// The derivative of B(n, k) includes weight * B(n - 1, lower); the missing sine is left out. The
/// harmonic part of x B(n - 1, lower) has the same weights over 2n - 1, which gives those of C.
void add_slope(Polynomials& basis, Index n, Index k, series::Variable variable, double weight,
               Index lower) {
  if (k < 0 || lower < 0) return;
  basis.add_derivative(n, k, variable, weight, lower);
  basis.add_partner_derivative(n - 1, lower, variable, weight / static_cast<double>(4 * n * n - 1),
                               k);
}

/// d/dz keeps m, and d/dx +- i d/dy steps it up and down.
void add_gradient(Polynomials& basis, Index n, Index m) {
  if (m < n) {
    add_slope(basis, n, cosine(m), series::kZ, root(n * n - m * m), cosine(m));
    add_slope(basis, n, sine(m), series::kZ, root(n * n - m * m), sine(m));
  }
  for (const Index step : {-1, 1}) {
    const Index next = m + step;
    if (next < 0 || next >= n) continue;
    const double size = root((n - step * m) * (n - step * m - 1)) /
                        (m == 0 || next == 0 ? std::numbers::sqrt2 : 2.0);
    const double signed_size = step < 0 ? size : -size;
    add_slope(basis, n, cosine(m), series::kX, signed_size, cosine(next));
    add_slope(basis, n, sine(m), series::kX, signed_size, sine(next));
    add_slope(basis, n, cosine(m), series::kY, -size, sine(next));
    add_slope(basis, n, sine(m), series::kY, size, cosine(next));
  }
}

/// Legendre's recurrence for m < n, and a factor x + i y for m = n.
void add_recurrence(Polynomials& basis, Index n) {
  for (Index k = 0; k <= cosine(n - 1); ++k) {
    const Index m = (k + 1) / 2;
    const double scale = 1 / root(n * n - m * m);
    basis.add_recurrence(harmonic(n, k), series::kZ, static_cast<double>(2 * n - 1) * scale,
                         harmonic(n - 1, k));
    if (m == n - 1) continue;
    basis.add_recurrence(harmonic(n, k), series::kRadiusSquared,
                         -root((n - 1) * (n - 1) - m * m) * scale, harmonic(n - 2, k));
    basis.add_recurrence(series::partner(n - 2, k), series::kRadiusSquared,
                         1 / static_cast<double>(4 * n - 2), harmonic(n - 2, k));
  }
  const double weight = n == 1 ? 1 : root(2 * n - 1) / root(2 * n);
  basis.add_recurrence(harmonic(n, cosine(n)), series::kX, weight, harmonic(n - 1, cosine(n - 1)));
  basis.add_recurrence(harmonic(n, sine(n)), series::kY, weight, harmonic(n - 1, cosine(n - 1)));
  if (n == 1) return;
  basis.add_recurrence(harmonic(n, cosine(n)), series::kY, -weight, harmonic(n - 1, sine(n - 1)));
  basis.add_recurrence(harmonic(n, sine(n)), series::kX, weight, harmonic(n - 1, sine(n - 1)));
}

double factorial(Index n) { return std::tgamma(static_cast<double>(n + 1)); }

}  // namespace

Polynomials solid_harmonics(Index degree) {
  Polynomials basis;
  for (Index n = 1; n <= degree; ++n) {
    for (Index m = 0; m <= n; ++m) add_gradient(basis, n, m);
    add_recurrence(basis, n);
  }
  return basis;
}

Rotation::Rotation(const Basis& rows, const Gradient& gradient) : gradient_(&gradient) {
  for (Index i = 0; i < 3; ++i) rows[i].store(rows_[i].data());
}

// With the gradient as matrices G_i, whose squares sum to n (2n - 1), the chain rule gives
// D_n = sum of Q_ij G_i D_(n-1) G_j^T / (n (2n - 1)). That is a projection, so errors do not grow.
void Rotation::raise_degree() {
  const Index n = ++degree_;
  const Index size = 2 * n + 1;
  std::vector<series::Term> terms;
  for (Index k = 0; k < size; ++k) {
    for (const auto& [lower, variable, weight] : (*gradient_)[harmonic(n, k)]) {
      terms.push_back({k, lower - harmonic(n - 1, 0), variable, weight});
    }
  }

  std::vector<double> right(3 * (size - 2) * size);  // [i] = sum over j of Q_ij D_(n-1) G_j^T
  for (Index i = 0; i < 3; ++i) {
    for (const auto& [upper, lower, j, weight] : terms) {
      const double factor = rows_[i][j] * weight / static_cast<double>(n * (2 * n - 1));
      if (factor == 0) continue;
      for (Index row = 0; row < size - 2; ++row) {
        right[(i * (size - 2) + row) * size + upper] += factor * matrix_[row * (size - 2) + lower];
      }
    }
  }
  matrix_.assign(size * size, 0);
  for (const auto& [upper, lower, i, weight] : terms) {
    for (Index column = 0; column < size; ++column) {
      matrix_[upper * size + column] += weight * right[(i * (size - 2) + lower) * size + column];
    }
  }
}

// The second factor follows from r^2 = 1 + 2z + |x|^2, by keeping the harmonic part of z B.
AxialFactors axial_factors(Index n, Index j, Index m) {
  const double size = factorial(n + j) / std::sqrt(factorial(n + m) * factorial(n - m)) /
                      std::sqrt(factorial(j + m) * factorial(j - m));
  const double factor = (j + m) % 2 == 0 ? size : -size;
  const double from_z = j == m ? 0
                               : static_cast<double>(2 * (j * j - m * m)) /
                                     static_cast<double>((2 * j - 1) * (n + j));
  return {factor, factor * (1 - from_z) / static_cast<double>(2 - 4 * n)};
}

}  // namespace ddforce::spherical
