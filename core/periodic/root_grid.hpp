// Equispaced nodes along one edge of the root, and polynomial interpolation on them.
#pragma once

#include <span>

#include "core/math/vec3.hpp"

namespace ddforce {

class RootGrid {
 public:
  static constexpr Index kMaxOrder = 14;
  static constexpr Index kOverhangingOrder = 10;
  using Weights = std::array<double, kMaxOrder>;

  /// The nodes stop a little short of 0 and 1, as Gauss's do, which lowers the error. At high
  /// orders they overhang instead: between two corners of the root, rounding grows as the sixth
  /// power of the Lebesgue function, which is in the hundreds beside the outermost nodes.
  explicit RootGrid(Index order)
      : order_(order),
        inset_(order < kOverhangingOrder ? 0.2 : -0.8),
        spacing_(1 / (static_cast<double>(order) - 1 + 2 * inset_)) {
    for (Index m = 0; m < order; ++m) {
      scales_[m] = 1;
      for (Index k = 0; k < order; ++k) scales_[m] /= k == m ? 1 : node(m) - node(k);
    }
  }

  Index order() const { return order_; }
  double spacing() const { return spacing_; }
  double node(Index m) const { return (static_cast<double>(m) + inset_) * spacing_; }

  /// Lagrange's polynomials at u, from running products in both directions.
  Weights weights(double u) const {
    Weights values;
    double product = 1;
    for (Index m = 0; m < order_; ++m) {
      values[m] = scales_[m] * product;
      product *= u - node(m);
    }
    product = 1;
    for (Index m = order_ - 1; m >= 0; --m) {
      values[m] *= product;
      product *= u - node(m);
    }
    return values;
  }

 private:
  Index order_;
  double inset_;  ///< of the first node, in spacings
  double spacing_;
  Weights scales_{};
};

}  // namespace ddforce
