// Gauss rules for the integral of the field along a segment.
//
// Seen from the target, and with the core radius as a fourth coordinate, a segment is an arc of a
// great circle on the unit sphere in four dimensions. Along that arc R^2 S is nearly a
// trigonometric polynomial, inside the core as well as outside, so the order follows from the arc's
// angle. The variable is tau = tan(phi / 2), with phi the angle from the middle of the arc.
//
// The potential's kernel falls only as 1 / R, and would leave a factor 1 / cos of the angle. But it
// is even, so R times it has one limit at both ends of the line. That limit over R is integrated in
// closed form. The rest vanishes where the cosine does, and is again nearly such a polynomial.
#pragma once

#include <span>
#include <vector>

#include "plugins/kernels/anisotropic/material.hpp"

namespace ddforce::anisotropic {

class ArcRules {
 public:
  /// Where a rule's nodes lie in `places` and `weights`.
  struct Rule {
    int32_t first;
    int32_t order;
  };

  /// Classes are evenly spaced in the square root of the largest tau, which is at most one.
  static constexpr Index kClasses = 128;

  /// `shares` are those of the series' terms.
  ArcRules(Quantity quantity, std::span<const double> shares, double tolerance);

  /// `height` is the distance from the target to the segment's line, the core radius included.
  Rule rule(double root_of_tau, double height) const {
    const Classes& classes = rules_[height < kCoreHeight ? 0 : 1];
    return classes[std::min(static_cast<Index>(root_of_tau * kClasses), kClasses - 1)];
  }
  /// On [-1, 1], and padded for reading whole packs.
  template <class Real>
  const Real* places() const {
    return std::get<std::vector<Real>>(places_).data();
  }
  template <class Real>
  const Real* weights() const {
    return std::get<std::vector<Real>>(weights_).data();
  }

  /// No rule is longer.
  static constexpr Index kLargestOrder = 448;

 private:
  using BothPrecisions = std::pair<std::vector<float>, std::vector<double>>;

  using Classes = std::array<Rule, kClasses>;

  /// Lines that pass closer than this get rules of their own.
  static constexpr double kCoreHeight = 8;

  Classes choose(Quantity quantity, std::span<const double> shares, double least_height,
                 double tolerance);
  void append(double place, double weight);

  std::array<Classes, 2> rules_{};
  BothPrecisions places_;
  BothPrecisions weights_;
};

}  // namespace ddforce::anisotropic
