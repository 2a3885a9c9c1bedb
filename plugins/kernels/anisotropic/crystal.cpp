#include "plugins/kernels/anisotropic/crystal.hpp"

namespace ddforce::anisotropic {
namespace {

/// What constants printed to seven digits, and cosines typed to four, may be off by.
constexpr double kSymmetrySlack = 1e-6;
constexpr double kRotationSlack = 1e-3;
/// A strain that costs less than this, relative to the largest constant, counts as free.
constexpr double kSoftestStrain = 1e-10;

Matrix6 axial_stiffness(double c11, double c12, double c13, double c33, double c44, double c66) {
  return {{{c11, c12, c13, 0, 0, 0},
           {c12, c11, c13, 0, 0, 0},
           {c13, c13, c33, 0, 0, 0},
           {0, 0, 0, c44, 0, 0},
           {0, 0, 0, 0, c44, 0},
           {0, 0, 0, 0, 0, c66}}};
}

Matrix6 matrix_of(std::span<const double> c) {
  if (c.size() == 3) return axial_stiffness(c[0], c[1], c[1], c[0], c[2], c[2]);
  if (c.size() == 5) return axial_stiffness(c[0], c[1], c[2], c[3], c[4], (c[0] - c[1]) / 2);
  if (c.size() != 21 && c.size() != 36) {
    throw Error(DDF_INVALID_ARGUMENT,
                "stiffness takes 3 values (C11,C12,C44), 5 (C11,C12,C13,C33,C44), 21 (the upper "
                "triangle by rows) or 36, got ",
                c.size());
  }
  Matrix6 matrix{};
  Index next = 0;
  for (Index i = 0; i < 6; ++i) {
    for (Index j = 0; j < 6; ++j) matrix[i][j] = j < i && c.size() == 21 ? matrix[j][i] : c[next++];
  }
  return matrix;
}

double largest_constant(const Matrix6& c) {
  double largest = 0;
  for (const auto& row : c) {
    for (const double value : row) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

Matrix6 symmetrised(Matrix6 c) {
  const double slack = kSymmetrySlack * largest_constant(c);
  for (Index i = 0; i < 6; ++i) {
    for (Index j = i + 1; j < 6; ++j) {
      if (std::abs(c[i][j] - c[j][i]) > slack) {
        throw Error(DDF_INVALID_ARGUMENT, "stiffness must be symmetric, but C", i + 1, j + 1,
                    " is ", c[i][j], " and C", j + 1, i + 1, " is ", c[j][i]);
      }
      c[i][j] = c[j][i] = c[i][j] / 2 + c[j][i] / 2;
    }
  }
  return c;
}

/// By elimination. The first pivot that is not positive tells which constants are at fault.
void check_positive_definite(Matrix6 c, Index value_count) {
  const double least = kSoftestStrain * largest_constant(c);
  for (Index k = 0; k < 6; ++k) {
    if (c[k][k] > least) {
      for (Index i = k + 1; i < 6; ++i) {
        for (Index j = k + 1; j < 6; ++j) c[i][j] -= c[i][k] / c[k][k] * c[k][j];
      }
      continue;
    }
    const char* rule =
        value_count == 3   ? "; a cubic crystal needs C11 > |C12|, C11 + 2 C12 > 0 and C44 > 0"
        : value_count == 5 ? "; a hexagonal crystal needs C11 > |C12|, (C11 + C12) C33 > 2 C13^2 "
                             "and C44 > 0"
                           : "";
    throw Error(DDF_INVALID_ARGUMENT,
                "stiffness must be positive definite, but its block from C11 to C", k + 1, k + 1,
                " is not, so some strain would cost no energy", rule);
  }
}

/// The axes of the box in the crystal's frame, made exactly orthonormal.
Basis box_axes(const char* option, std::span<const double> values, bool unit_rows) {
  if (values.size() != 9) {
    throw Error(DDF_INVALID_ARGUMENT, option,
                " takes 9 values, the box's x, y and z axes in the crystal's frame, got ",
                values.size());
  }
  constexpr std::string_view kNames = "xyz";
  Basis axes = Basis::from(values.data());
  for (Index i = 0; i < 3; ++i) {
    const double length = norm(axes[i]);
    if (unit_rows ? std::abs(length - 1) > kRotationSlack : !std::isnormal(length)) {
      throw Error(DDF_INVALID_ARGUMENT, option,
                  unit_rows ? " must be a rotation matrix" : " must give three directions",
                  ", but its ", kNames[i], " axis has length ", rounded(length));
    }
    axes[i] = axes[i] / length;
    for (Index j = 0; j < i; ++j) {
      const double cosine = dot(axes[i], axes[j]);
      if (std::abs(cosine) > kRotationSlack) {
        throw Error(DDF_INVALID_ARGUMENT, option,
                    " must have perpendicular axes, but the cosine between ", kNames[j], " and ",
                    kNames[i], " is ", rounded(cosine));
      }
      axes[i] = normalized(axes[i] - cosine * axes[j]);
    }
  }
  if (axes.determinant() < 0) {
    throw Error(DDF_INVALID_ARGUMENT, option,
                " must have right-handed axes, but they are left-handed: reverse one of them");
  }
  return axes;
}

/// C'_ijkl = R_ia R_jb R_kc R_ld C_abcd, in Voigt's notation by Bond's matrix.
Matrix6 rotated(const Matrix6& c, const Basis& rotation) {
  Matrix6 bond{};
  for (Index s = 0; s < 6; ++s) {
    const auto [i, j] = kVoigtPairs[s];
    for (Index a = 0; a < 3; ++a) {
      for (Index b = 0; b < 3; ++b) bond[s][voigt(a, b)] += rotation[i][a] * rotation[j][b];
    }
  }
  Matrix6 result{};
  for (Index s = 0; s < 6; ++s) result[s] = (bond * (c * Stress{bond[s]})).voigt;
  return result;
}

}  // namespace

Matrix6 read_stiffness(plugin::Host host) {
  const auto values = host.numbers("stiffness");
  const Matrix6 stiffness = symmetrised(matrix_of(values));
  check_positive_definite(stiffness, std::ssize(values));

  const auto orientation = host.numbers("orientation");
  const auto miller = host.numbers("miller");
  if (!orientation.empty() && !miller.empty()) {
    throw Error(DDF_INVALID_ARGUMENT,
                "orientation and miller both orient the crystal: set only one");
  }
  if (!orientation.empty()) return rotated(stiffness, box_axes("orientation", orientation, true));
  if (!miller.empty()) return rotated(stiffness, box_axes("miller", miller, false));
  return stiffness;
}

}  // namespace ddforce::anisotropic
