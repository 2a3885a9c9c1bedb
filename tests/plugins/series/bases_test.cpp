// Identities of the two bases, and of the operators that are made from them.
#include <doctest/doctest.h>

#include "plugins/methods/spherical/harmonics.hpp"
#include "plugins/methods/taylor/derivatives.hpp"

namespace ddforce::series::test {
namespace {

constexpr Index kDegree = 24;

std::vector<double> values_at(const Polynomials& basis, Vec3 x) {
  const SparseMatrix<double> recurrence(basis.recurrence, &Term::upper, &Term::lower);
  std::vector<double> values(polynomial_count(kDegree));
  values[0] = 1;
  for (Index i = 1; i < std::ssize(values); ++i) {
    for (const auto& [lower, variable, weight] : recurrence[i]) {
      const double factor = variable == kRadiusSquared ? norm_squared(x) : x[variable];
      values[i] += weight * factor * values[lower];
    }
  }
  return values;
}

/// From the values of all polynomials to those of their derivatives.
std::vector<double> slopes(const Polynomials& basis, const std::vector<double>& values, int axis) {
  std::vector<double> result(values.size());
  for (const auto& [upper, lower, variable, weight] : basis.gradient) {
    if (variable == axis && upper < std::ssize(values)) result[upper] += weight * values[lower];
  }
  return result;
}

std::array<Polynomials, 2> both_bases() {
  return {taylor::taylor_polynomials(kDegree), spherical::solid_harmonics(kDegree)};
}

constexpr Vec3 kInside{0.31, -0.42, 0.23};

}  // namespace

TEST_CASE("a basis's gradient is that of the polynomials of its recurrence") {
  constexpr double kStep = 1e-6;
  for (const Polynomials& basis : both_bases()) {
    for (int axis = 0; axis < 3; ++axis) {
      const auto ahead = values_at(basis, kInside + kStep * Basis::identity()[axis]);
      const auto behind = values_at(basis, kInside - kStep * Basis::identity()[axis]);
      const auto expected = slopes(basis, values_at(basis, kInside), axis);
      for (Index i = 0; i < polynomial_count(8); ++i) {
        CHECK(std::abs((ahead[i] - behind[i]) / (2 * kStep) - expected[i]) < 1e-9);
      }
    }
  }
}

TEST_CASE("every B is harmonic, and is the Laplacian of its partner") {
  for (const Polynomials& basis : both_bases()) {
    const auto values = values_at(basis, kInside);
    std::vector<double> laplacian(values.size());
    for (int axis = 0; axis < 3; ++axis) {
      const auto second = slopes(basis, slopes(basis, values, axis), axis);
      std::ranges::transform(laplacian, second, laplacian.begin(), std::plus{});
    }
    for (Index n = 0; n + 2 <= kDegree; ++n) {
      for (Index k = 0; k <= 2 * n; ++k) {
        CHECK(std::abs(laplacian[harmonic(n, k)]) < 1e-14);
        CHECK(std::abs(laplacian[partner(n, k)] - values[harmonic(n, k)]) < 1e-14);
      }
    }
  }
}

TEST_CASE("the Taylor series of R, from the derivatives of R and 2 / r, sums to R") {
  const Vec3 centre{2, -1, 1.5};
  const auto values = values_at(taylor::taylor_polynomials(kDegree), kInside);
  const auto of_distance = taylor::radial_derivatives(centre, 1, kDegree);
  const auto of_inverse = taylor::radial_derivatives(centre, -1, kDegree);
  double sum = 0;
  for (Index n = 0; n <= kDegree; ++n) {
    for (Index k = 0; k <= 2 * n; ++k) {
      const Index i = taylor::derivative(n, k / 2, k % 2);
      sum += of_distance[i] * values[harmonic(n, k)];
      if (n + 2 <= kDegree) sum += 2 * of_inverse[i] * values[partner(n, k)];
    }
  }
  CHECK(std::abs(sum - norm(centre + kInside)) < 1e-13);
}

TEST_CASE("rotating solid harmonics equals rotating their argument") {
  const Polynomials basis = spherical::solid_harmonics(kDegree);
  const spherical::Gradient gradient(basis.gradient, &Term::upper, &Term::lower);
  const Basis rows = 1.0 / 3 * Basis{{Vec3{2, -1, 2}, Vec3{2, 2, -1}, Vec3{-1, 2, 2}}};
  const auto before = values_at(basis, normalized(kInside));
  const auto after = values_at(basis, rows.project(normalized(kInside)));
  spherical::Rotation rotation(rows, gradient);
  for (Index n = 1; n <= kDegree; ++n) {
    rotation.raise_degree();
    for (Index row = 0; row <= 2 * n; ++row) {
      double sum = 0;
      for (Index k = 0; k <= 2 * n; ++k) sum += rotation(row, k) * before[harmonic(n, k)];
      CHECK(std::abs(sum - after[harmonic(n, row)]) < 1e-13);
    }
  }
}

TEST_CASE("the axial factors translate irregular harmonics, alone and times r^2") {
  const Polynomials basis = spherical::solid_harmonics(kDegree);
  const Vec3 there = Vec3{0, 0, 1} + 0.2 * kInside;
  const auto near = values_at(basis, 0.2 * kInside);
  const auto far = values_at(basis, there);
  for (Index n = 0; n <= 4; ++n) {
    for (Index m = 0; m <= n; ++m) {
      const Index k = spherical::cosine(m);
      double plain = 0;
      double with_square = 0;
      for (Index j = m; j + 2 <= kDegree; ++j) {
        const auto factors = spherical::axial_factors(n, j, m);
        plain += factors.harmonic * near[harmonic(j, k)];
        with_square +=
            factors.biharmonic * near[harmonic(j, k)] + factors.harmonic * near[partner(j, k)];
      }
      const double irregular = far[harmonic(n, k)] / std::pow(norm(there), 2 * n + 1);
      CHECK(std::abs(plain - irregular) < 1e-13);
      CHECK(std::abs(with_square - norm_squared(there) * irregular / (2.0 - 4.0 * n)) < 1e-13);
    }
  }
}

}  // namespace ddforce::series::test
