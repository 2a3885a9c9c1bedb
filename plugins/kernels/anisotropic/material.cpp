#include "plugins/kernels/anisotropic/material.hpp"

#include <numbers>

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

std::array<Tensor, kForceStress.components> response_of(const Matrix6& stiffness) {
  std::array<Tensor, kForceStress.components> response{};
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

// C is positive definite, so elimination needs no pivoting.
Stress Material::strain_under(const Stress& stress) const {
  Matrix6 rows = stiffness;
  Stress strain = stress;
  for (Index pivot = 0; pivot < 6; ++pivot) {
    for (Index i = 0; i < 6; ++i) {
      const double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
      for (Index j = 0; j < 6; ++j) rows[i][j] -= factor * rows[pivot][j];
      strain[i] -= factor * strain[pivot];
    }
  }
  for (Index i = 0; i < 6; ++i) strain[i] /= (i < 3 ? 1 : 2) * rows[i][i];
  return strain;
}

Vec3 Material::displacement(Vec3 n, Vec3 force) const {
  const Stress m =
      christoffel * Stress{{n.x * n.x, n.y * n.y, n.z * n.z, n.y * n.z, n.x * n.z, n.x * n.y}};
  const Basis rows{{Vec3{m[0], m[5], m[4]}, Vec3{m[5], m[1], m[3]}, Vec3{m[4], m[3], m[2]}}};
  return rows.dual().combine(force);
}

void Material::plane_wave(Quantity quantity, Vec3 n, double* values) const {
  std::array<double, kForceStress.components> force_stress{};  // C_wnpq [(n.C.n)^-1]_vp n_q
  for (Index v = 0; v < 3; ++v)
    std::ranges::copy(stress_of(displacement(n, Basis::identity()[v]), n).voigt,
                      &force_stress[6 * v]);
  if (!quantity.is_even()) {
    std::ranges::copy(force_stress, values);
    return;
  }
  const Tensor tensor = tensor_of(force_stress.data());
  std::array<Stress, 8> stresses;
  std::array<Stress, 8> strains;
  for (Index p = 0; p < 8; ++p) {
    for (Index s = 0; s < 6; ++s) stresses[p][s] = tensor[9 * s + p];
    strains[p] = strain_under(stresses[p]);
  }
  for (Index c = 0; c < quantity.components; ++c) {
    const auto [p, q] = entry_of(c);
    values[c] = 0;
    for (Index s = 0; s < 6; ++s) values[c] += (s < 3 ? 1 : 2) * stresses[p][s] * strains[q][s];
  }
}

void Material::write_potential_tensor(const double* values, double* tensor) {
  for (Index c = 0; c < kPotentialKernel.components; ++c) {
    const auto [p, q] = entry_of(c);
    tensor[9 * p + q] = tensor[9 * q + p] = values[c];
  }
  for (Index p = 0; p < 9; ++p)
    tensor[9 * p + 8] = tensor[72 + p] = -tensor[9 * p] - tensor[9 * p + 4];
}

// In the integral formalism of Barnett and Lothe, with m and n turning about the tangent t, the
// bracket of the core energy is the mean of beta : C : beta, where beta = b (x) m + c (x) n and c
// makes it least. So c does not enter the derivative, and tilting t by d only changes m by
// -(m.d) t and n by -(n.d) t.
Vec3 line_tension(const Material& material, Index angles, Vec3 line, Vec3 burgers) {
  const Vec3 tangent = normalized(line);
  const double step = std::numbers::pi / static_cast<double>(angles);
  const double cosine = std::cos(step);
  const double sine = std::sin(step);
  Vec3 m = normalized(cross(tangent, std::abs(tangent.x) < 0.7 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  Vec3 gradient;
  for (Index angle = 0; angle < angles; ++angle) {
    const Vec3 n = cross(tangent, m);
    const Stress unrelaxed = material.stress_of(burgers, m);
    const Vec3 c = -material.displacement(n, unrelaxed * n);
    const Stress stress = unrelaxed + material.stress_of(c, n);
    const Vec3 traction = stress * tangent;
    gradient += dot(burgers, stress * m) * tangent -
                2 * (dot(burgers, traction) * m + dot(c, traction) * n);
    m = cosine * m + sine * n;
  }
  return -gradient / static_cast<double>(angles);
}

}  // namespace ddforce::anisotropic
