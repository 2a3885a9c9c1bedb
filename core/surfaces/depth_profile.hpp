// How a wave along the faces varies with the height z above its source, in any material.
//
// Without a core it is a series in Laguerre's functions l_n(x) = exp(-x) L_n(2x) of x = k |z|, with
// one set of coefficients above the source and another below (wave_response.hpp). The core blurs
// each of them along z by its own wave,
//
//   c(z) = (k^2 R^2 + 3 k R + 3) exp(-k R) / (4 R^5),   R^2 = z^2 + 1,
//
// which is the transform of the spreading function 15 / (8 pi (r^2 + 1)^(7/2)) over a plane.
#pragma once

#include <map>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::surfaces {

/// The weight of each term at one height.
struct DepthProfile {
  std::vector<double> above;
  std::vector<double> below;
  double share_below = 0;  ///< the weight of a function that is 1 below the source, and 0 above

  /// Without a core, at x = k z >= 0.
  static DepthProfile coreless(Index terms, double x);
  /// That of the integral from this height upwards.
  DepthProfile integral(double wavenumber) const;
};

/// The most that the core leaves of a wave.
inline double core_damping(double wavenumber) {
  return (1 + wavenumber + square(wavenumber) / 3) * std::exp(-wavenumber);
}

/// The profiles of one wavenumber with the core. It remembers them, as all directions share them.
class CoreBlur {
 public:
  CoreBlur(double wavenumber, Index terms, double accuracy)
      : wavenumber_(wavenumber), terms_(terms), accuracy_(accuracy) {}

  double wavenumber() const { return wavenumber_; }
  Index terms() const { return terms_; }
  const DepthProfile& at(double height);

 private:
  double blur(double offset) const;

  double wavenumber_;
  Index terms_;
  double accuracy_;
  std::map<double, DepthProfile> known_;
};

}  // namespace ddforce::surfaces
