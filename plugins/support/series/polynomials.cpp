#include "plugins/support/series/polynomials.hpp"

#include <algorithm>

namespace ddforce::series {

template <class Real>
SparseMatrix<Real>::SparseMatrix(std::vector<Term> terms, Index Term::*row, Index Term::*column) {
  std::ranges::stable_sort(terms, {}, row);
  for (const Term& term : terms) {
    starts_.resize(term.*row + 1, std::ssize(entries_));
    entries_.push_back(
        {static_cast<std::int32_t>(term.*column), term.variable, static_cast<Real>(term.weight)});
  }
  starts_.push_back(std::ssize(entries_));
}

template class SparseMatrix<float>;
template class SparseMatrix<double>;

void Polynomials::add_derivative(Index n, Index k, Variable variable, double weight, Index lower) {
  gradient.push_back({harmonic(n, k), harmonic(n - 1, lower), variable, weight});
  gradient.push_back({partner(n, k), partner(n - 1, lower), variable, weight});
}

void Polynomials::add_partner_derivative(Index n, Index k, Variable variable, double weight,
                                         Index lower) {
  gradient.push_back({partner(n, k), harmonic(n + 1, lower), variable, weight});
}

void Polynomials::add_recurrence(Index upper, Variable variable, double weight, Index lower) {
  recurrence.push_back({upper, lower, variable, weight});
}

}  // namespace ddforce::series
