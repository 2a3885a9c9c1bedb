// The radial part of the series. With R^2 = r^2 + 1, a field is
//   |r| / R^3  times the sum over terms of  S_l(r / |r|) p_l(1 / R^2).
// The profiles p_l = g_l R^3 / r^3 are smooth and of order one for every nearness 1 / R^2 in [0,
// 1]. For the potential's kernel the factor in front is 1 / R, and p_l = g_l R / r.
#pragma once

#include <bit>
#include <functional>
#include <span>

#include "plugins/kernels/anisotropic/material.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::anisotropic {

/// Intervals of nearness, eight to an octave, which the leading bits of a float tell apart.
class Bins {
 public:
  /// For radii up to `reach`, which may be infinite.
  explicit Bins(double reach)
      : least_(1 / (reach * reach + 1)), first_(key(std::max(least_, 0x1p-32))) {}

  Index count() const { return key(1.0) - first_; }
  template <class Real>
  Index find(Real nearness) const {
    return std::clamp<Index>(key(nearness) - first_, 0, count() - 1);
  }
  /// Where a bin starts, and the one before it ends.
  double edge(Index bin) const {
    return bin == 0 ? least_ : std::bit_cast<float>(static_cast<uint32_t>(first_ + bin) << kShift);
  }

 private:
  static constexpr unsigned kShift = 20;
  template <class Real>
  static Index key(Real nearness) {
    return std::bit_cast<uint32_t>(static_cast<float>(nearness)) >> kShift;
  }

  double least_;
  Index first_;
};

/// Writes one value for each term of the series, given a radius or a nearness.
using RadialFunction = std::function<void(double, std::span<double>)>;

/// The core factors g_l of the spreading function, which tend to one.
void core_factors(Quantity quantity, double radius, std::span<double> factors);

/// Profiles to nearly full precision, as a Chebyshev series in each bin.
class Profiles {
 public:
  static constexpr Index kCoefficients = 12;

  /// From the factors g_l of the radius, of which `name` tells all.
  Profiles(plugin::Host host, const std::string& name, Quantity quantity, Index terms, double reach,
           const RadialFunction& factors);

  const std::string& name() const { return name_; }
  const Bins& bins() const { return bins_; }
  /// As [bin][coefficient][term].
  std::span<const double> coefficients() const { return table_.as<double>(); }
  void evaluate(double nearness, std::span<double> profiles) const;

 private:
  std::string name_;
  Bins bins_;
  plugin::Table table_;
};

}  // namespace ddforce::anisotropic
