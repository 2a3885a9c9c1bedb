// Gauss-Legendre quadrature on [0, 1].
#pragma once

#include <numbers>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce {

struct QuadratureNode {
  double place;
  double weight;
};

/// Nodes in ascending order, by Newton's method on the Legendre polynomial.
inline std::vector<QuadratureNode> make_gauss_rule(Index order) {
  std::vector<QuadratureNode> rule(order);
  const auto n = static_cast<double>(order);
  for (Index i = 0; i < order; ++i) {
    double x = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) / (n + 0.5));
    double slope = 1;
    for (int iteration = 0; iteration < 6; ++iteration) {
      double value = x;
      double previous = 1;
      for (Index degree = 2; degree <= order; ++degree) {
        const auto k = static_cast<double>(degree);
        const double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
        previous = value;
        value = next;
      }
      slope = n * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule[i] = {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
  }
  return rule;
}

constexpr Index kMaxStoredGaussOrder = 32;

/// The same, stored, for orders up to kMaxStoredGaussOrder.
inline const std::vector<QuadratureNode>& gauss_rule(Index order) {
  static const auto rules = [] {
    std::array<std::vector<QuadratureNode>, kMaxStoredGaussOrder + 1> all;
    for (Index n = 1; n <= kMaxStoredGaussOrder; ++n) all[n] = make_gauss_rule(n);
    return all;
  }();
  return rules[order];
}

}  // namespace ddforce
