// Truncated singular value decompositions, at a cost that follows the rank and not the size.
#pragma once

#include <vector>

#include "core/simd/product.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::chebyshev {

using Dense = Matrix<double>;

/// Products for building tables. One decomposition takes seconds, so each is also a checkpoint.
class Multiply {
 public:
  explicit Multiply(plugin::Host host) : host_(host), multiply_(host->simd) {}

  void operator()(const Product<double>& product) const {
    host_.checkpoint();
    multiply_(product);
  }
  Dense operator()(const Dense& left, const Dense& right) const {
    host_.checkpoint();
    return multiply_(left, right);
  }

 private:
  plugin::Host host_;
  Multiplier<double> multiply_;
};

/// A matrix as the transpose of `left`, times `right`.
struct LowRank {
  Dense left;                   ///< rows are left singular vectors times their singular values
  Dense right;                  ///< rows are right singular vectors
  std::vector<double> weights;  ///< the singular values, largest first
};

/// The squares of the error's entries add up to about `tail` at most. The result is reproducible.
LowRank truncated_svd(const Multiply& multiply, const Dense& matrix, double tail);

/// Few rows F such that F^T F is the positive semi-definite `gram`, but for a trace of `tail`.
Dense pivoted_cholesky(const Multiply& multiply, const Dense& gram, double tail);

}  // namespace ddforce::chebyshev
