// The uncompressed translation between two cells: the Chebyshev coefficients of K(x - y) in both
// x and y.
//
// Sampling K at every pair of nodes would take order^6 calls. But K depends on x - y alone, so it
// is sampled on one finer grid of differences, and three small matrices, one for each axis, turn
// those samples into the coefficients.
#pragma once

#include <vector>

#include "plugins/methods/chebyshev/low_rank.hpp"
#include "plugins/support/interpolation/level_tables.hpp"

namespace ddforce::chebyshev {

/// Terms of an expansion, each as (k0 * order + k1) * order + k2, in ascending order.
using Terms = std::vector<Index>;

class Interaction {
 public:
  Interaction(const Multiply& multiply, const interpolation::FarKernel& kernel,
              const interpolation::AxisBasis& basis);

  /// The kernel's functions on the grid of differences around an offset.
  Dense sample(const interpolation::Geometry& geometry, Vec3 offset) const;
  /// The terms that matter: the squares of the other terms' coefficients add up to about `tail`.
  Terms significant_terms(const Dense& samples, double tail) const;
  /// The matrix [target term][s] by [source term][input].
  Dense matrix(const Dense& samples, const Terms& targets, const Terms& sources) const;

 private:
  /// The terms that share k0 and k1: their k2, and the place of the first in its list.
  struct Pencil {
    Index first = 0;
    std::vector<Index> degrees;
  };

  std::vector<Pencil> pencils_of(const Terms& terms) const;
  /// Sums samples[difference][columns] along their first axis, for each pair of degrees.
  Dense contract(const double* samples, Index columns) const;
  /// The last axis: writes the entries of two pencils, from line[difference][function].
  void fill(const double* line, const Pencil& target, const Pencil& source, Dense& matrix) const;

  Multiply multiply_;
  const interpolation::FarKernel* kernel_;
  Index order_;
  std::vector<double> differences_;  // in edges
  Dense axis_;                       // [target degree * order + source degree][difference]
  Dense components_;                 // [function][s * inputs + input]
};

}  // namespace ddforce::chebyshev
