// A kernel at one accuracy, and the means to integrate pairs of segments with it.
#pragma once

#include "core/close/pair_engine.hpp"

namespace ddforce {

/// What each approximation may contribute to the error, relative to the terms that it handles.
struct ErrorBudget {
  double kernel;
  double quadrature;
  double far_field;

  /// Shares out `tol`. Each margin is how many times smaller than usual the result is beside the
  /// terms of that kind.
  static ErrorBudget share(double tol, double near_margin = 1, double far_margin = 1) {
    return {0.15 * tol / std::max(near_margin, far_margin),
            std::max(0.4 * tol / near_margin, 1e-14), 0.5 * tol / far_margin};
  }
  /// Close pairs at 3e-3 are a tenth of a tree's cost. At a looser accuracy they would save little,
  /// and on tangled networks make several times the far field's error.
  ErrorBudget for_tree() const { return {kernel, std::min(quadrature, 3e-3), far_field}; }
  bool operator==(const ErrorBudget&) const = default;
};

struct Material {
  Material(Services& services, const ErrorBudget& allowed)
      : budget(allowed),
        kernel(services, services.registry.chosen_kernel(), allowed.kernel),
        pairs(services, kernel, allowed.quadrature) {}

  ErrorBudget budget;
  Kernel kernel;
  PairEngine pairs;
};

}  // namespace ddforce
