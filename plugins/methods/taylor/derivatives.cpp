#include "plugins/methods/taylor/derivatives.hpp"

namespace ddforce::taylor {
namespace {

/// Differentiates the coefficient (a, c) of degree n - 1 once more.
void add_gradient(series::Polynomials& basis, Index n, Index a, Index c) {
  const Index lower = coefficient(a, c);
  basis.add_derivative(n, coefficient(a + 1, c), series::kX, 1, lower);
  basis.add_derivative(n, coefficient(a, c), series::kY, 1, lower);
  if (c == 0) {
    basis.add_derivative(n, coefficient(a, 1), series::kZ, 1, lower);
  } else {
    basis.add_derivative(n, coefficient(a + 2, 0), series::kZ, -1, lower);
    basis.add_derivative(n, coefficient(a, 0), series::kZ, -1, lower);
    basis.add_partner_derivative(n - 2, coefficient(a, 0), series::kZ, 1, lower);
  }
}

}  // namespace

series::Polynomials taylor_polynomials(Index degree) {
  series::Polynomials basis;
  for (Index n = 1; n <= degree; ++n) {
    for (Index c = 0; c < 2; ++c) {
      for (Index a = 0; a + c < n; ++a) add_gradient(basis, n, a, c);
    }
  }
  // Euler's theorem: a homogeneous polynomial is x . grad of itself, over its degree.
  for (const auto& [upper, lower, variable, weight] : basis.gradient) {
    Index n = 1;
    while (upper >= series::polynomial_count(n)) ++n;
    basis.add_recurrence(upper, variable, weight / static_cast<double>(n), lower);
  }
  return basis;
}

// From r^2 grad f = power x f, the derivative D_k of degree n = |k| obeys
//   -n r^2 D_k = sum over axes i of
//                (2n - 2 - power) k_i x_i D_(k - e_i) + (n - 2 - power) k_i (k_i - 1) D_(k - 2
//                e_i).
std::vector<double> radial_derivatives(Vec3 x, double power, Index degree) {
  std::vector<double> values(derivative_count(degree));
  values[0] = std::pow(norm(x), power);
  for (Index n = 1; n <= degree; ++n) {
    const auto order = static_cast<double>(n);
    for (Index c = 0; c <= 2; ++c) {
      for (Index a = 0; a + c <= n; ++a) {
        const auto along = [&](Index count, double x_i, Index da, Index dc) {
          const auto k = static_cast<double>(count);
          const double once = count > 0 ? values[derivative(n - 1, a - da, c - dc)] : 0;
          const double twice = count > 1 ? values[derivative(n - 2, a - 2 * da, c - 2 * dc)] : 0;
          return k * ((2 * order - 2 - power) * x_i * once + (order - 2 - power) * (k - 1) * twice);
        };
        values[derivative(n, a, c)] =
            -(along(a, x.x, 1, 0) + along(n - a - c, x.y, 0, 0) + along(c, x.z, 0, 1)) /
            (order * norm_squared(x));
      }
    }
  }
  return values;
}

}  // namespace ddforce::taylor
