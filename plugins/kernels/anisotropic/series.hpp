// The Green's function's derivative as a series in odd spherical harmonics:
//   S(r) = sum over l = 1, 3, ... of S_l(r / |r|) g_l(|r|) / r^2.
// The kernel of the energy's potential is likewise a sum over l = 0, 2, ..., with 1 / r for 1 /
// r^2. This is the angular part. Degree l = 2 q + 1, or 2 q, is the series' term q.
#pragma once

#include <span>
#include <vector>

#include "plugins/kernels/anisotropic/material.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::anisotropic {

constexpr Index kLargestQmax = 127;

/// Real harmonics with a mean square of one, by recurrences that are stable at any degree:
///   Y_lm = rise z Y_l-1,m - fall Y_l-2,m  for m < l,  and  Y_ll = rise (x + iy) Y_l-1,l-1.
/// The real and imaginary parts of Y_lm are harmonics 2 m and 2 m + 1 of their degree.
class Harmonics {
 public:
  struct Step {
    double rise;
    double fall;
  };

  explicit Harmonics(Index degree);

  /// For m from 0 to l.
  const Step* steps(Index l) const { return &steps_[l * (l + 1) / 2]; }

 private:
  std::vector<Step> steps_;
};

class Series {
 public:
  /// With a qmax of zero, as many terms as the tolerance needs.
  Series(plugin::Host host, const Material& material, Quantity quantity, double tolerance,
         Index qmax);

  Quantity quantity() const { return quantity_; }
  Index terms() const { return std::ssize(shares_); }
  Index degree() const { return quantity_.degree_of(terms() - 1); }
  /// Those that matter at the tolerance: fewer than all only if qmax was set higher.
  Index significant_terms() const { return significant_terms_; }
  const Harmonics& harmonics() const { return harmonics_; }
  /// Term q, as [harmonic][component].
  const double* coefficients(Index q) const {
    return table_.as<double>().data() + quantity_.components * quantity_.harmonics_before(q);
  }
  /// The mean square of K over the unit sphere, without a core, and each term's share of it.
  double mean_square() const { return mean_square_; }
  std::span<const double> shares() const { return shares_; }
  /// Names the material, the quantity and the number of terms.
  const std::string& name() const { return name_; }

 private:
  Quantity quantity_;
  plugin::Table table_;
  std::vector<double> shares_;
  double mean_square_;
  Index significant_terms_;
  Harmonics harmonics_;
  std::string name_;
};

}  // namespace ddforce::anisotropic
