// A step from -1 to 1 that is complete within [-1, 1], and as nearly band-limited as that allows.
#pragma once

#include "core/math/polynomial.hpp"

namespace ddforce {

/// The integral of the Kaiser-Bessel window I_0(beta sqrt(1 - s^2)) - 1, as a polynomial. Its
/// spectrum beyond the wavenumber 1.05 beta is of the order of exp(-beta).
class SmoothSign {
 public:
  explicit SmoothSign(double beta) {
    // The window over x, in powers of x = 1 - s^2. What the polynomial leaves out of it is not
    // band-limited, and so must stay below exp(-beta) too.
    const auto terms = static_cast<Index>(std::max(0.6 * beta + 1, 0.75 * beta - 1.5));
    const std::vector<double> window = chebyshev_to_powers(chebyshev_coefficients(
        terms, [beta](double x) { return (std::cyl_bessel_i(0.0, beta * std::sqrt(x)) - 1) / x; }));
    // The integral of x^n is s p_n(x), where (2n + 1) p_n = x^n + 2n p_(n-1).
    quotient_.resize(window.size() + 1);
    std::vector<double> p{1};
    for (const double coefficient : window) {
      const auto twice = static_cast<double>(2 * p.size());
      for (double& term : p) term *= twice / (twice + 1);
      p.push_back(1 / (twice + 1));
      for (Index k = 0; k < std::ssize(p); ++k) quotient_[k] += coefficient * p[k];
    }
    const double total = quotient_[0];
    for (double& coefficient : quotient_) coefficient /= total;
  }

  double operator()(double s) const {
    return std::abs(s) >= 1 ? std::copysign(1.0, s) : s * evaluate_powers(quotient_, 1 - s * s);
  }

  /// The step divided by s, in powers of 1 - s^2.
  const std::vector<double>& quotient() const { return quotient_; }

 private:
  std::vector<double> quotient_;
};

}  // namespace ddforce
