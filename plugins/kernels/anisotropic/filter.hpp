// The low-pass filter that makes the long-range part of the field. Lengths are in cutoffs.
//
// Filtering multiplies degree l by a factor h_l(r), which must be one beyond the cutoff. That takes
// a filter that is flat up to a wavenumber near l, so the crystal's spectrum sets the bandwidth.
#pragma once

#include <span>
#include <vector>

#include "plugins/kernels/anisotropic/series.hpp"

namespace ddforce::anisotropic {

class Filter {
 public:
  /// About the narrowest filter that meets the tolerance.
  Filter(plugin::Host host, const Series& series, double tolerance);

  /// The filter is zero from here on. Zero itself if the series is too long to be split.
  double bandwidth() const { return table_.as<double>()[0]; }
  double operator()(double wavenumber) const;

 private:
  plugin::Table table_;
};

/// Finds the h_l of any filter from its values at some wavenumbers:
///   h_l(r) = r^2 / c_l  times the integral of  filter(k) k j_l(k r) dk,
/// where c_l is the integral of x j_l(x) over all x. For even l, each has one power less of r, k
/// and x.
class RadialTransform {
 public:
  /// For radii up to `reach`.
  RadialTransform(Quantity quantity, double bandwidth, double reach, Index terms);

  std::span<const double> wavenumbers() const { return wavenumbers_; }
  /// The weight of each wavenumber in each term's h_l, as [wavenumber][term].
  std::vector<double> weights(double radius) const;

 private:
  Quantity quantity_;
  std::vector<double> wavenumbers_;
  std::vector<double> weights_;
  std::vector<double> inverse_norms_;
};

}  // namespace ddforce::anisotropic
