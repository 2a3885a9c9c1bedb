// Multipole to local: local_j = sum over k of (-1)^|k| moment_k D_(j + k), where D are the
// derivatives of 1 / r and of R / 2 at the separation of the two centres.
#pragma once

#include <span>
#include <vector>

#include "core/base/buffer.hpp"
#include "ddforce_plugin.h"
#include "plugins/methods/taylor/derivatives.hpp"

namespace ddforce::taylor {

using series::Row;

/// The highest derivative of R. Terms of high degree in both source and target are the most costly
/// and the smallest, so it is less than the sum of the two degrees.
Index max_derivative(Index order, double opening);

/// The highest degree of the moments of psi that reach its local degree j; negative if none do.
constexpr Index top_moment(Index order, Index max_derivative, Index j) {
  return j > series::local_degree(order)
             ? -1
             : std::min(series::multipole_degree(order), max_derivative - j);
}

/// What depends on one offset.
struct Separation {
  Index order;
  Index max_derivative;
  Index derivatives;  ///< where they start
};

template <class Real>
struct Tables {
  Index order = 0;
  std::vector<Separation> separations;
  /// Taken at the opposite separation, which leaves a sign (-1)^|j| for the end.
  Buffer<Row<Real>> derivatives;
};

/// Adds the translations to `local`, but for that sign.
template <class Real>
using Contract = void(const Tables<Real>& tables, std::span<const ddf_translation> translations,
                      const Row<Real>* multipoles, Row<Real>* local);

template <class Real>
Contract<Real>* pick_contract(int simd);

/// See series::TreePasses.
template <class Real>
class Translator {
 public:
  Translator(int simd, Index order, std::span<const series::Shot> shots);

  static series::Polynomials polynomials(Index degree) { return taylor_polynomials(degree); }
  Index scratch_rows() const { return series::row_count(series::local_degree(tables_.order)); }
  const Row<Real>* sum(std::span<const ddf_translation> translations, const Row<Real>* multipoles,
                       Row<Real>* scratch) const;

 private:
  Tables<Real> tables_;
  Contract<Real>* contract_;
};

}  // namespace ddforce::taylor
