#include "tests/plugins/anisotropic/references.hpp"

#include <complex>
#include <numbers>
#include <utility>

#include "core/math/gauss.hpp"

namespace ddforce::testing {
namespace {

using Complex = std::complex<double>;
using ComplexVector = std::array<Complex, 3>;
using std::numbers::pi;

constexpr std::array<std::array<Index, 2>, 6> kIndexPairs{
    {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};

double permutation(Index i, Index j, Index k) {
  return static_cast<double>((i - j) * (j - k) * (k - i)) / 2;
}

/// The digits of a number in base three, so that one loop runs over several tensor indices.
template <std::size_t Count>
std::array<Index, Count> indices(Index number) {
  std::array<Index, Count> digits{};
  for (Index& digit : digits) digit = std::exchange(number, number / 3) % 3;
  return digits;
}

/// (uv)_ik = u_j C_ijkl v_l.
Basis bracket(const Crystal& crystal, Vec3 u, Vec3 v) {
  Basis matrix;
  for (Index number = 0; number < 81; ++number) {
    const auto [i, j, k, l] = indices<4>(number);
    matrix[i][k] += u[j] * crystal(i, j, k, l) * v[l];
  }
  return matrix;
}

Vec3 across(Vec3 axis) { return normalized(cross(axis, {0.36, 0.48, 0.8})); }

/// G_vp,q as [q][v][p], with the sphere's pole along the separation.
std::array<Basis, 3> green_gradient(const Crystal& crystal, Vec3 separation) {
  constexpr Index kAngles = 96;
  const double radius = norm(separation);
  const Basis frame{
      {across(separation), cross(separation / radius, across(separation)), separation / radius}};
  std::array<Basis, 3> gradient{};
  for (double low = 0, high = std::min(0.5 / radius, 0.25); low < 1;
       low = high, high = std::min({2 * high, high + 0.25, 1.0})) {
    for (const auto [place, weight] : gauss_rule(14)) {
      const double t = std::lerp(low, high, place);
      const double slope = -3.75 * radius * t * std::pow(square(radius * t) + 1, -3.5);
      for (Index angle = 0; angle < kAngles; ++angle) {
        const double phi = 2 * pi * static_cast<double>(angle) / kAngles;
        const Vec3 n = frame.combine(
            {std::sqrt(1 - t * t) * std::cos(phi), std::sqrt(1 - t * t) * std::sin(phi), t});
        const Basis inverse = bracket(crystal, n, n).dual();
        // The lower half of the sphere gives the same again.
        const double factor =
            2 * (high - low) * weight * (2 * pi / kAngles) * slope / (8 * pi * pi);
        for (Index qv = 0; qv < 9; ++qv)
          gradient[qv / 3][qv % 3] += factor * n[qv / 3] * inverse[qv % 3];
      }
    }
  }
  return gradient;
}

Complex inner(const ComplexVector& u, const ComplexVector& v) {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/// Stroh's sextic eigenproblem for the plane of m and n.
class Sextic {
 public:
  /// One of its three solutions with Im p > 0, scaled so that 2 A.L = 1.
  struct Mode {
    Complex p;
    ComplexVector a;
    Complex l_dot_b;
  };

  Sextic(const Crystal& crystal, Vec3 m, Vec3 n)
      : mm_(bracket(crystal, m, m)), mn_(bracket(crystal, m, n)), nn_(bracket(crystal, n, n)) {}

  std::vector<Mode> modes(Vec3 burgers) const {
    std::vector<Mode> all;
    for (const Complex p : roots()) {
      if (p.imag() < 0) continue;
      ComplexVector a = null_vector(p);
      ComplexVector l{};
      for (Index ik = 0; ik < 9; ++ik)
        l[ik / 3] += (mn_[ik % 3][ik / 3] + p * nn_[ik / 3][ik % 3]) * a[ik % 3];
      const Complex scale = 1.0 / std::sqrt(2.0 * inner(a, l));
      for (Complex& value : a) value *= scale;
      all.push_back({p, a, scale * inner(l, {burgers.x, burgers.y, burgers.z})});
    }
    return all;
  }

 private:
  ComplexVector row(Complex p, Index i) const {
    ComplexVector values;
    for (Index k = 0; k < 3; ++k)
      values[k] = mm_[i][k] + p * (mn_[i][k] + mn_[k][i]) + p * p * nn_[i][k];
    return values;
  }

  ComplexVector null_vector(Complex p) const {
    const ComplexVector u = row(p, 0);
    const ComplexVector v = row(p, 1);
    return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  }

  /// Of the determinant, by the iteration of Durand and Kerner.
  std::array<Complex, 6> roots() const {
    std::array<Complex, 6> p;
    for (Index i = 0; i < 6; ++i) p[i] = std::pow(Complex(0.4, 0.9), static_cast<double>(i));
    for (Index step = 0; step < 600; ++step) {
      Complex& root = p[step % 6];
      Complex change = inner(null_vector(root), row(root, 2)) / nn_.determinant();
      for (Index other = 1; other < 6; ++other) change /= root - p[(step + other) % 6];
      root -= change;
    }
    return p;
  }

  Basis mm_, mn_, nn_;
};

}  // namespace

Crystal Crystal::cubic(double c11, double c12, double c44) {
  Crystal crystal{std::vector<double>(36)};
  for (Index i = 0; i < 3; ++i) {
    for (Index j = 0; j < 3; ++j) crystal.values[6 * i + j] = i == j ? c11 : c12;
    crystal.values[7 * (i + 3)] = c44;
  }
  return crystal;
}

Crystal Crystal::triclinic() {
  Crystal crystal = cubic(266, 158, 87);
  Draws draws;
  for (Index i = 0; i < 6; ++i) {
    for (Index j = i; j < 6; ++j) {
      crystal.values[6 * j + i] = crystal.values[6 * i + j] += 40 * (draws.uniform() - 0.5);
    }
  }
  return crystal;
}

double Crystal::operator()(Index i, Index j, Index k, Index l) const {
  return values[6 * (i == j ? i : 6 - i - j) + (k == l ? k : 6 - k - l)];
}

Tensor sphere_integral(const Crystal& crystal, Vec3 separation) {
  const auto gradient = green_gradient(crystal, separation);
  Tensor tensor{};
  for (Index s = 0; s < 6; ++s) {
    const auto [a, b] = kIndexPairs[s];
    for (Index number = 0; number < 2187; ++number) {
      const auto [n, g, r, v, p, q, w] = indices<7>(number);
      tensor[9 * s + 3 * w + r] -=
          permutation(n, g, r) * crystal(a, b, v, g) * crystal(p, q, w, n) * gradient[q][v][p];
    }
  }
  return tensor;
}

// The displacement is Im of the sum of A (L.b) ln(m.x + p n.x) / pi.
Stress stroh_stress(const Crystal& crystal, Vec3 tangent, Vec3 burgers, Vec3 position) {
  const Vec3 m = across(tangent);
  const Vec3 n = cross(tangent, m);
  Stress stress;
  for (const auto& [p, a, l_dot_b] : Sextic(crystal, m, n).modes(burgers)) {
    for (Index kl = 0; kl < 9; ++kl) {
      const auto [k, l] = indices<2>(kl);
      const Complex distortion =
          a[k] * l_dot_b * (m[l] + p * n[l]) / (dot(m, position) + p * dot(n, position));
      for (Index s = 0; s < 6; ++s)
        stress[s] += crystal(kIndexPairs[s][0], kIndexPairs[s][1], k, l) * distortion.imag() / pi;
    }
  }
  return stress;
}

// Half the work of the traction on the cut.
double stroh_energy_factor(const Crystal& crystal, Vec3 tangent, Vec3 burgers) {
  const Vec3 m = across(tangent);
  return dot(burgers, stroh_stress(crystal, tangent, burgers, m) * cross(tangent, m)) / 2;
}

Stress cai_stress(double poisson_ratio, const Item& item) {
  const auto [r, line, burgers] = item;
  const double radius = std::sqrt(norm_squared(r) + 1);
  const Vec3 laplacian_gradient = -(2 + 3 / square(radius)) / cube(radius) * r;
  const Vec3 screw = cross(laplacian_gradient, burgers);
  const Vec3 edge = cross(burgers, line);
  Stress stress;
  for (Index s = 0; s < 6; ++s) {
    const auto [a, b] = kIndexPairs[s];
    const double delta = a == b ? 1 : 0;
    const double third_derivative = (3 * dot(edge, r) * r[a] * r[b] / square(radius) -
                                     edge[a] * r[b] - edge[b] * r[a] - delta * dot(edge, r)) /
                                    cube(radius);
    stress[s] =
        (screw[a] * line[b] + screw[b] * line[a]) / (8 * pi) +
        (third_derivative - delta * dot(edge, laplacian_gradient)) / (4 * pi * (1 - poisson_ratio));
  }
  return stress;
}

Stress contracted(const Tensor& tensor, Vec3 burgers, Vec3 line) {
  Stress stress;
  for (Index i = 0; i < 54; ++i) stress[i / 9] += tensor[i] * burgers[i / 3 % 3] * line[i % 3];
  return stress;
}

void Discrepancy::add(const Stress& value, const Stress& expected, double weight) {
  add(std::span(value.voigt), std::span(expected.voigt), weight);
}

void Discrepancy::add(const Tensor& value, const Tensor& expected, double weight) {
  add(std::span(value), std::span(expected), weight);
}

void Discrepancy::add(std::span<const double> value, std::span<const double> expected,
                      double weight) {
  double error = 0;
  for (Index i = 0; i < std::ssize(value); ++i) {
    error += square(weight * (value[i] - expected[i]));
    values_ += square(weight * expected[i]);
  }
  errors_ += error;
  worst_ = std::max(worst_, error);
  ++count_;
}

}  // namespace ddforce::testing
