#include "plugins/kernels/anisotropic/material.hpp"

#include "core/base/error.hpp"

namespace ddforce::anisotropic {
namespace {

double voigt_shear_modulus(const Matrix6& c) {
  double modulus = 0;
  for (Index i = 0; i < 3; ++i) modulus += (c[i][i] - c[i][(i + 1) % 3]) / 15 + c[i + 3][i + 3] / 5;
  return modulus;
}

/// Drops the last bits, so that one crystal has one name, and one set of tables, in any units.
double without_noise(double value) { return std::round(value * 1e13) / 1e13 + 0.0; }

Matrix6 christoffel_of(const Matrix6& stiffness) {
  Matrix6 christoffel{};
  for (Index s = 0; s < 6; ++s) {
    const auto [i, k] = kVoigtPairs[s];
    for (Index j = 0; j < 3; ++j) {
      for (Index l = 0; l < 3; ++l)
        christoffel[s][voigt(j, l)] += stiffness[voigt(i, j)][voigt(k, l)];
    }
  }
  return christoffel;
}

std::array<Tensor, kComponents> response_of(const Matrix6& stiffness) {
  std::array<Tensor, kComponents> response{};
  for (Index v = 0; v < 3; ++v) {
    for (Index w = 0; w < 3; ++w) {
      for (Index n = 0; n < 3; ++n) {
        const Index g = (n + 1) % 3;  // eps_ngr = 1
        const Index r = (n + 2) % 3;
        Tensor& tensor = response[6 * v + voigt(w, n)];
        for (Index s = 0; s < 6; ++s) {
          tensor[9 * s + 3 * w + r] -= stiffness[s][voigt(v, g)];
          tensor[9 * s + 3 * w + g] += stiffness[s][voigt(v, r)];
        }
      }
    }
  }
  return response;
}

}  // namespace

Material::Material(const Matrix6& constants) : modulus(voigt_shear_modulus(constants)) {
  for (Index i = 0; i < 6; ++i) {
    for (Index j = i; j < 6; ++j) {
      stiffness[i][j] = stiffness[j][i] = without_noise(constants[i][j] / modulus);
      name += text(name.empty() ? "anisotropic C=" : ",", stiffness[i][j]);
    }
  }
  christoffel = christoffel_of(stiffness);
  response = response_of(stiffness);
}

Stress Material::stress_of(Vec3 u, Vec3 v) const {
  return stiffness * Stress{{u.x * v.x, u.y * v.y, u.z * v.z, u.y * v.z + u.z * v.y,
                             u.x * v.z + u.z * v.x, u.x * v.y + u.y * v.x}};
}

Vec3 Material::displacement(Vec3 n, Vec3 force) const {
  const Stress m =
      christoffel * Stress{{n.x * n.x, n.y * n.y, n.z * n.z, n.y * n.z, n.x * n.z, n.x * n.y}};
  const Basis rows{{Vec3{m[0], m[5], m[4]}, Vec3{m[5], m[1], m[3]}, Vec3{m[4], m[3], m[2]}}};
  return rows.dual().combine(force);
}

}  // namespace ddforce::anisotropic
