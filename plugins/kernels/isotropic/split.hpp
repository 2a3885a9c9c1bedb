// The split of R = sqrt(r^2 + 1) into a smooth long-range part F(R) and a short-range rest.
//
// F is |R| blurred along the real line by a Kaiser-Bessel window of half-width Rc, the value of R
// at the cutoff. So F = R exactly beyond the cutoff, core included, and F is nearly band-limited.
#pragma once

#include <array>
#include <vector>

namespace ddforce::isotropic {

struct Split {
  Split(double radius, double bandwidth, double tolerance);

  double cutoff;
  /// Rc^2.
  double radius_squared;
  /// D F and D^2 F inside the cutoff, with D = (1/R) d/dR, in powers of 1 - R^2/Rc^2.
  std::array<std::vector<double>, 2> derivatives;
  /// The transform of F is -8 pi filter / k^4. The filter is a Chebyshev series in the square of
  /// k cutoff, up to `band_squared`, or else in the root of that. It is zero beyond.
  std::vector<double> filter;
  double band_squared;
  bool is_in_root = false;
};

}  // namespace ddforce::isotropic
