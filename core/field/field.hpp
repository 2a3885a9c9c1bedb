// Fields, and the arrays that hold them.
//
// A field is what a kernel can give at a point: the stress, or anything else that is a sum over the
// pieces of a line. The core knows a field by its description, a ddf_field, and by nothing else. It
// keeps values in two kinds of row:
//   - at a point, the field's components;
//   - along a segment, its two moments: the integrals over u in [0, 1] of (1 - u) times the field,
//     and then of u times the field. These are what the segment's two ends feel, and their sum is
//     the mean.
#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/base/team.hpp"
#include "ddforce_plugin.h"

namespace ddforce {

/// The field that every kernel gives, and from which forces follow.
inline constexpr ddf_field kStressField{
    sizeof(ddf_field), "stress", 6, -1, -2, 1, "The stress: xx, yy, zz, yz, xz, xy"};

/// Calls work(components). Forces are what must be fast, so the stress's count is passed as a
/// constant, and the compiler unrolls the loops over it.
template <class Work>
void with_components(Index components, const Work& work) {
  if (components != kStressField.components) return work(components);
  work(std::integral_constant<Index, kStressField.components>());
}

/// Rows of equal width, back to back.
class FieldRows {
 public:
  /// The values are left undefined.
  void resize(Index count, Index width) {
    values_.resize(count * width);
    width_ = width;
  }
  void assign_zeros(const Team& team, Index count, Index width) {
    resize(count, width);
    team.for_blocks(std::ssize(values_), 1 << 15, [this](Index first, Index end, int /*thread*/) {
      std::fill(values_.begin() + first, values_.begin() + end, 0.0);
    });
  }

  Index size() const { return std::ssize(values_) / width_; }
  Index width() const { return width_; }
  double* operator[](Index row) { return values_.data() + row * width_; }
  const double* operator[](Index row) const { return values_.data() + row * width_; }
  std::span<double> values() { return values_; }

  /// As structs of that width.
  template <class Row>
  std::span<Row> as() {
    return {reinterpret_cast<Row*>(values_.data()), static_cast<std::size_t>(size())};
  }
  template <class Row>
  std::span<const Row> as() const {
    return {reinterpret_cast<const Row*>(values_.data()), static_cast<std::size_t>(size())};
  }

  double sum_of_squares(const Team& team) const {
    return team.sum_rows<double>(size(), [this](double& squares, Index row) {
      double own = 0;
      for (Index s = 0; s < width_; ++s) own += square((*this)[row][s]);
      squares += own;
    });
  }

 private:
  Buffer<double> values_;
  Index width_ = 1;
};

/// Adds to a segment's moments those of its part from u = from to from + width.
inline void add_part(Index components, const double* part, double from, double width,
                     double* whole) {
  for (Index s = 0; s < components; ++s) {
    const double mean = part[s] + part[components + s];
    const double second = width * (from * mean + width * part[components + s]);
    whole[s] += width * mean - second;
    whole[components + s] += second;
  }
}

}  // namespace ddforce
