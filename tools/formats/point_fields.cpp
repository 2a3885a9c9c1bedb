#include "tools/formats/point_fields.hpp"

#include <algorithm>

namespace ddforce::tools {
namespace {

using Shown = ViewerArray::Value;

Shown full_stress(const double* s) {
  return {s[0], s[5], s[4], s[5], s[1], s[3], s[4], s[3], s[2]};
}

Shown von_mises(const double* s) {
  const double normal = square(s[0] - s[1]) + square(s[1] - s[2]) + square(s[2] - s[0]);
  return {std::sqrt(normal / 2 + 3 * (square(s[3]) + square(s[4]) + square(s[5])))};
}

Shown whole_gradient(const double* g) {
  Shown value;
  std::copy_n(g, value.size(), value.begin());
  return value;
}

Shown strain_of(const double* g) {
  Shown value;
  for (Index i = 0; i < 9; ++i) value[i] = (g[i] + g[i % 3 * 3 + i / 3]) / 2;
  return value;
}

/// Half the curl: the lattice turns about this vector, by its length in radians.
Shown rotation_of(const double* g) {
  return {(g[7] - g[5]) / 2, (g[2] - g[6]) / 2, (g[3] - g[1]) / 2};
}

}  // namespace

const PointField& stress_field() {
  static const PointField field{"stress",
                                {"sxx", "syy", "szz", "syz", "sxz", "sxy"},
                                {{"stress", ViewerArray::Kind::kSymmetric, full_stress},
                                 {"von_mises", ViewerArray::Kind::kScalar, von_mises}}};
  return field;
}

const PointField& gradient_field() {
  static const PointField field{
      "gradient",
      {"dux/dx", "dux/dy", "dux/dz", "duy/dx", "duy/dy", "duy/dz", "duz/dx", "duz/dy", "duz/dz"},
      {{"strain", ViewerArray::Kind::kSymmetric, strain_of},
       {"rotation", ViewerArray::Kind::kVector, rotation_of},
       {"gradient", ViewerArray::Kind::kTensor, whole_gradient}}};
  return field;
}

}  // namespace ddforce::tools
