// Equispaced nodes along one edge of the root, and polynomial interpolation on them.
#pragma once

#include <span>

#include "core/math/vec3.hpp"

namespace ddforce {

class RootGrid {
 public:
  static constexpr Index kMaxOrder = 14;
  using Weights = std::array<double, kMaxOrder>;

  /// The nodes stop a little short of 0 and 1, as Gauss's do, which lowers the error.
  explicit RootGrid(Index order) : order_(order), spacing_(1 / (static_cast<double>(order) - 0.6)) {
    for (Index m = 0; m < order; ++m) {
      scales_[m] = 1;
      for (Index k = 0; k < order; ++k) scales_[m] /= k == m ? 1 : node(m) - node(k);
    }
  }

  Index order() const { return order_; }
  double spacing() const { return spacing_; }
  double node(Index m) const { return (static_cast<double>(m) + 0.2) * spacing_; }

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
  double spacing_;
  Weights scales_{};
};

}  // namespace ddforce
