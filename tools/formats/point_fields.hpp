// The fields that the command writes at points, and the arrays that a viewer gets of each.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::tools {

struct ViewerArray {
  enum class Kind { kScalar, kVector, kSymmetric, kTensor };
  /// A tensor by rows, symmetric or not. A scalar or a vector takes the first places.
  using Value = std::array<double, 9>;

  std::string_view name;
  Kind kind;
  Value (*of_row)(const double* row);
};

struct PointField {
  const char* name;  ///< in the library, and of the subcommand
  std::vector<std::string_view> headings;
  std::vector<ViewerArray> arrays;

  Index components() const { return std::ssize(headings); }
};

const PointField& stress_field();
const PointField& gradient_field();

/// A row for each point.
struct FieldValues {
  const PointField& field;
  std::span<const double> values;

  Index size() const { return std::ssize(values) / field.components(); }
  const double* row(Index point) const { return &values[point * field.components()]; }
};

}  // namespace ddforce::tools
