// A crystal's stiffness, and the algebra that follows from it alone.
//
// The kernel is built on the stress of a unit point force along v, S_v,wn = C_wnpq G_vp,q. Its 18
// components are stored at 6 v + voigt(w, n), and Mura's formula reads
//   dsigma_ab = - C_abvg eps_ngr S_v,wn b_w dx'_r.
//
// The energy is half the integral of sigma : C^-1 : sigma. If a plane wave of the Nye tensor has
// the stress i P(n) / k, the kernel of the energy's potential is therefore P^T C^-1 P / k^2. That
// is a symmetric 9 by 9 matrix. The identity causes no stress, so the last row and column follow
// from the others, and 36 components are left.
#pragma once

#include <array>
#include <span>
#include <string>

#include "core/math/vec3.hpp"

namespace ddforce::anisotropic {

/// What a series or a table holds: a function of the separation that is either odd and falls as
/// 1 / r^2, or even and falls as 1 / r.
struct Quantity {
  Index components;
  Index tensor_size;   ///< of the K that it makes
  Index first_degree;  ///< of its harmonics: 1 or 0

  constexpr bool is_even() const { return first_degree == 0; }
  /// Of the series' term q.
  constexpr Index degree_of(Index q) const { return 2 * q + first_degree; }
  /// How many harmonics come before those of term q.
  constexpr Index harmonics_before(Index q) const { return 2 * q * (q + first_degree); }
  /// The size of P_l(0), or of P_l'(0) if l is odd, for term q + 1 over that for term q.
  constexpr double growth_at_equator(Index q) const {
    return static_cast<double>(2 * (q + first_degree) + 1) / static_cast<double>(2 * q + 2);
  }
  /// Sets the keys of its tables apart.
  constexpr const char* label() const { return is_even() ? " potential" : ""; }
};

inline constexpr Quantity kForceStress{18, 54, 1};
inline constexpr Quantity kPotentialKernel{36, 81, 0};
constexpr Index kMostComponents = kPotentialKernel.components;

/// The row and the column of a component of the potential's kernel. They are stored by diagonals,
/// which wrap round, so that a diagonal times a source is a product of two vectors.
constexpr std::array<Index, 2> entry_of(Index c) { return {c % 8, (c % 8 + c / 8) % 8}; }

using Matrix6 = std::array<std::array<double, 6>, 6>;
/// K of the stress.
using Tensor = std::array<double, kForceStress.tensor_size>;

constexpr Index voigt(Index i, Index j) { return i == j ? i : 6 - i - j; }
constexpr std::array<std::array<Index, 2>, 6> kVoigtPairs{
    {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};

constexpr Stress operator*(const Matrix6& matrix, const Stress& vector) {
  Stress result;
  for (Index i = 0; i < 6; ++i) {
    for (Index j = 0; j < 6; ++j) result[i] += matrix[i][j] * vector[j];
  }
  return result;
}

/// Adds to all of `sum`.
inline void add_scaled(std::span<double> sum, double factor, const double* values) {
  for (double& each : sum) each += factor * *values++;
}

struct Material {
  explicit Material(const Matrix6& constants);

  /// C : (u (x) v).
  Stress stress_of(Vec3 u, Vec3 v) const;
  /// C^-1 : stress, with the shears of the tensor.
  Stress strain_under(const Stress& stress) const;
  /// (n.C.n)^-1 force.
  Vec3 displacement(Vec3 n, Vec3 force) const;
  /// The quantity's transform for a unit wavevector n, without the core and any factor i.
  void plane_wave(Quantity quantity, Vec3 n, double* values) const;
  /// K of the stress, from S.
  Tensor tensor_of(const double* force_stress) const {
    Tensor tensor{};
    for (Index i = 0; i < kForceStress.tensor_size; ++i) {
#pragma GCC unroll 18
      for (Index c = 0; c < kForceStress.components; ++c)
        tensor[i] += force_stress[c] * response[c][i];
    }
    return tensor;
  }
  /// K of the stress or of the potential, from the quantity's components.
  void write_tensor(Quantity quantity, const double* values, double* tensor) const {
    if (quantity.is_even()) return write_potential_tensor(values, tensor);
    std::ranges::copy(tensor_of(values), tensor);
  }
  static void write_potential_tensor(const double* values, double* tensor);

  /// Whether the three planes normal to the axes are mirrors, as in a cubic, hexagonal or
  /// orthorhombic crystal in its own frame.
  bool has_mirrors() const {
    for (Index i = 3; i < 6; ++i) {
      for (Index j = 0; j < i; ++j) {
        if (std::abs(stiffness[i][j]) > 1e-14) return false;
      }
    }
    return true;
  }

  /// The Voigt average of the shear modulus, and the unit of all that follows.
  double modulus = 0;
  Matrix6 stiffness{};
  /// Takes (xx, yy, zz, yz, xz, xy) of a vector n to n.C.n.
  Matrix6 christoffel{};
  /// K for each component of S.
  std::array<Tensor, kForceStress.components> response{};
  /// The stiffness as text, for the keys of tables.
  std::string name;
};

/// The line tension of a segment's core: minus the gradient, in the second end, of the length times
/// 4 pi times the pre-logarithmic energy factor. That is a mean around the line, taken over
/// `angles` angles.
Vec3 line_tension(const Material& material, Index angles, Vec3 line, Vec3 burgers);

}  // namespace ddforce::anisotropic
