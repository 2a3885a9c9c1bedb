// A basis of the biharmonic polynomials, known only by its gradients and a recurrence.
#pragma once

#include <span>
#include <vector>

#include "plugins/support/series/expansion.hpp"

namespace ddforce::series {

/// Polynomials are numbered by degree, and within a degree every B comes before every C.
constexpr Index polynomial_count(Index degree) {
  return degree < 1 ? degree + 1 : row_count(degree) + row_count(degree - 2);
}
/// The number of the k-th B of degree n, and that of its partner C.
constexpr Index harmonic(Index n, Index k) { return polynomial_count(n - 1) + k; }
constexpr Index partner(Index n, Index k) { return harmonic(n + 2, 2 * (n + 2) + 1) + k; }

enum Variable : std::int32_t { kX, kY, kZ, kRadiusSquared };

/// In a gradient, the derivative of `upper` by `variable` includes weight * lower.
/// In a recurrence, `upper` itself includes weight * variable * lower.
struct Term {
  Index upper;
  Index lower;
  Variable variable;
  double weight;
};

/// Terms as a matrix that is stored by rows.
template <class Real>
class SparseMatrix {
 public:
  struct Entry {
    std::int32_t column;
    Variable variable;
    Real weight;
  };

  SparseMatrix() = default;
  /// `row` and `column` are &Term::upper and &Term::lower, in either order.
  SparseMatrix(std::vector<Term> terms, Index Term::*row, Index Term::*column);

  std::span<const Entry> operator[](Index row) const {
    return {entries_.data() + starts_[row], entries_.data() + starts_[row + 1]};
  }

 private:
  std::vector<Entry> entries_;
  std::vector<Index> starts_;
};

/// What a method says about its basis.
struct Polynomials {
  std::vector<Term> gradient;
  std::vector<Term> recurrence;  ///< starts from B = 1 at degree zero

  /// The derivative of B(n, k) includes weight * B(n - 1, lower), and likewise for the partners.
  void add_derivative(Index n, Index k, Variable variable, double weight, Index lower);
  /// The derivative of C(n, k) also includes weight * B(n + 1, lower).
  void add_partner_derivative(Index n, Index k, Variable variable, double weight, Index lower);
  void add_recurrence(Index upper, Variable variable, double weight, Index lower);
};

}  // namespace ddforce::series
