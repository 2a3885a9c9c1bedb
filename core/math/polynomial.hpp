// Polynomials that approximate a smooth function on [0, 1].
#pragma once

#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce {

/// The c_k in f(x) = sum of c_k T_k(2x - 1), by interpolation at `count` Chebyshev nodes.
template <class Function>
std::vector<double> chebyshev_coefficients(Index count, const Function& f) {
  std::vector<double> coefficients(count);
  const auto n = static_cast<double>(count);
  for (Index node = 0; node < count; ++node) {
    const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / n;
    const double value = f((1 + std::cos(angle)) / 2);
    for (Index k = 0; k < count; ++k) {
      coefficients[k] += (k == 0 ? 1 : 2) / n * value * std::cos(static_cast<double>(k) * angle);
    }
  }
  return coefficients;
}

/// Such a series at x, by Clenshaw's recurrence.
inline double evaluate_chebyshev(std::span<const double> coefficients, double x) {
  double current = 0;
  double later = 0;
  for (Index k = std::ssize(coefficients) - 1; k > 0; --k)
    later = std::exchange(current, 2 * (2 * x - 1) * current - later + coefficients[k]);
  return (2 * x - 1) * current - later + coefficients[0];
}

/// The same polynomial in powers of x, lowest first.
inline std::vector<double> chebyshev_to_powers(std::span<const double> coefficients) {
  const Index count = std::ssize(coefficients);
  std::vector<double> powers(count);
  for (Index n = 0; n < count; ++n) {
    // The x^k term of T_n(2x - 1), from the one before.
    double term = n % 2 == 0 ? coefficients[n] : -coefficients[n];
    for (Index k = 0; k <= n; ++k) {
      powers[k] += term;
      term *=
          static_cast<double>(-2 * (n + k) * (n - k)) / static_cast<double>((2 * k + 1) * (k + 1));
    }
  }
  return powers;
}

inline double evaluate_powers(std::span<const double> powers, double x) {
  double value = 0;
  for (Index k = std::ssize(powers) - 1; k >= 0; --k) value = value * x + powers[k];
  return value;
}

}  // namespace ddforce
