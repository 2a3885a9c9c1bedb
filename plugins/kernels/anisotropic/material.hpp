// A crystal's stiffness, and the algebra that follows from it alone.
//
// The kernel is built on the stress of a unit point force along v, S_v,wn = C_wnpq G_vp,q. Its 18
// components are stored at 6 v + voigt(w, n), and Mura's formula reads
//   dsigma_ab = - C_abvg eps_ngr S_v,wn b_w dx'_r.
#pragma once

#include <array>
#include <string>

#include "core/math/vec3.hpp"

namespace ddforce::anisotropic {

constexpr Index kComponents = 18;
constexpr Index kTensorSize = 54;

using Matrix6 = std::array<std::array<double, 6>, 6>;
using ForceStress = std::array<double, kComponents>;
using Tensor = std::array<double, kTensorSize>;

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

inline void add_scaled(ForceStress& sum, double factor, const ForceStress& value) {
  for (Index c = 0; c < kComponents; ++c) sum[c] += factor * value[c];
}

struct Material {
  explicit Material(const Matrix6& constants);

  /// C : (u (x) v).
  Stress stress_of(Vec3 u, Vec3 v) const;
  /// C^-1 : stress, with the shears of the tensor.
  Stress strain_under(const Stress& stress) const;
  /// (n.C.n)^-1 force.
  Vec3 displacement(Vec3 n, Vec3 force) const;
  /// K, from S.
  Tensor tensor_of(const ForceStress& force_stress) const {
    Tensor tensor{};
    for (Index i = 0; i < kTensorSize; ++i) {
#pragma GCC unroll 18
      for (Index c = 0; c < kComponents; ++c) tensor[i] += force_stress[c] * response[c][i];
    }
    return tensor;
  }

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
  std::array<Tensor, kComponents> response{};
  /// The stiffness as text, for the keys of tables.
  std::string name;
};

/// The line tension of a segment's core: minus the gradient, in the second end, of the length times
/// 4 pi times the pre-logarithmic energy factor. That is a mean around the line, taken over
/// `angles` angles.
Vec3 line_tension(const Material& material, Index angles, Vec3 line, Vec3 burgers);

}  // namespace ddforce::anisotropic
