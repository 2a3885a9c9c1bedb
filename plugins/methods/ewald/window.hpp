// The Kaiser-Bessel window that carries points to the grid and back.
#pragma once

#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::ewald {

/// A point at x, in grid steps, covers `width` nodes from ceil(x - width / 2) on.
class Window {
 public:
  static constexpr Index kWidest = 16;

  explicit Window(Index width);

  Index width() const { return width_; }
  static constexpr Index degree_for(Index width) { return 3 + 2 * width / 3; }

  /// The weights of those nodes are polynomials in the point's `phase`, which is how far the first
  /// lies beyond x - width / 2, less one half. They are stored as [power][kWidest].
  const std::vector<double>& coefficients() const { return coefficients_; }

  /// The Fourier transform, at a frequency in cycles a step of at most one half.
  double transform(double frequency) const;

 private:
  Index width_;
  double shape_;
  std::vector<double> coefficients_;
};

}  // namespace ddforce::ewald
