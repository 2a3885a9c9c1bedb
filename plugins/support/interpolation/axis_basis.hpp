// Polynomial interpolation along one edge of a cell, on [-1, 1].
#pragma once

#include <vector>

#include "core/simd/product.hpp"

namespace ddforce::interpolation {

/// Nodes, and a basis phi_k of the polynomials that they determine.
class AxisBasis {
 public:
  /// Evenly spaced nodes, and their Lagrange polynomials. The outer nodes stop short of the ends
  /// by as much as gives the least error in the mean square.
  static AxisBasis equispaced(Index order);
  /// The roots of T_order, and Legendre's polynomials with a mean square of one. In that basis an
  /// SVD is the best compression for points spread evenly over the cell.
  static AxisBasis chebyshev(Index order);

  Index order() const { return std::ssize(nodes_); }
  const std::vector<double>& nodes() const { return nodes_; }

  /// phi_k(u) for every k.
  void evaluate(double u, double* values) const {
    nodal_ ? evaluate_lagrange(u, values) : evaluate_legendre(u, values);
  }
  /// The interpolant of f is the sum of phi_k fit[k][l] f(node l).
  const Matrix<double>& fit() const { return fit_; }

  /// phi_k in the lower (0) or upper (1) half is the sum of half[k][j] times that half's own phi_j.
  Matrix<double> half(Index upper) const;
  /// The derivative of phi_k is the sum of derivative[k][j] phi_j.
  Matrix<double> derivative() const;

  /// The root mean square error of interpolating the first Legendre polynomial out of reach.
  double leading_error() const;
  /// The mean square of the interpolant of unit noise at the nodes.
  double noise_gain() const;

 private:
  AxisBasis(std::vector<double> nodes, bool nodal);

  void evaluate_lagrange(double u, double* values) const;
  void evaluate_legendre(double u, double* values) const;
  /// The coefficients [k][j] of the polynomials k that take values[l][k] at the nodes l.
  Matrix<double> fitted(const Matrix<double>& values) const;

  std::vector<double> nodes_;
  std::vector<double> barycentric_;  // 1 / the product of a node's distances to the others
  std::vector<double> recurrence_;   // of the Legendre polynomials
  bool nodal_;
  Matrix<double> fit_;
};

}  // namespace ddforce::interpolation
