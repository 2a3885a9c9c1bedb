// The passes that stay within a cell and its parent. They need nothing of a basis but its terms.
#pragma once

#include <span>

#include "ddforce_plugin.h"
#include "plugins/support/series/polynomials.hpp"

namespace ddforce::series {

template <class Real>
struct CellBasis {
  CellBasis(const Polynomials& basis, Index expansion_order, const Basis& shape, double nu)
      : order(expansion_order),
        half_shape(0.5 * shape),
        poisson_ratio(nu),
        recurrence(basis.recurrence, &Term::upper, &Term::lower),
        raise(basis.gradient, &Term::upper, &Term::lower),
        lower(basis.gradient, &Term::lower, &Term::upper) {}

  Index order;
  Basis half_shape;  ///< turns a place in [-1, 1]^3 into a position in a cell of size one
  double poisson_ratio;
  SparseMatrix<Real> recurrence;
  SparseMatrix<Real> raise;  ///< from the moments of polynomials to those of their derivatives
  SparseMatrix<Real> lower;  ///< from the coefficients of a function to those of its derivatives

  /// The rows of scratch space that a pass takes.
  Index scratch_rows() const { return 4 * polynomial_count(local_degree(order)); }
};

/// Each pass adds to its last argument but one.
template <class Real>
struct CellPasses {
  using Cell = CellBasis<Real>;
  using Rows = Row<Real>*;
  using ConstRows = const Row<Real>*;

  void (*points_to_multipole)(const Cell& cell, std::span<const Vec3> places,
                              const ddf_point* points, Rows multipole, Rows scratch);
  void (*multipole_to_parent)(const Cell& cell, Index octant, ConstRows child, Rows parent,
                              Rows scratch);
  void (*local_to_child)(const Cell& cell, Index octant, ConstRows parent, Rows child,
                         Rows scratch);
  void (*local_to_stress)(const Cell& cell, std::span<const Vec3> places, ConstRows local,
                          Stress* stress, Rows scratch);
};

/// The passes for a DDF_SIMD_* level.
template <class Real>
CellPasses<Real> cell_passes(int simd);

}  // namespace ddforce::series
