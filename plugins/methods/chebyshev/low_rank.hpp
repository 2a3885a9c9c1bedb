// Truncated singular value decompositions, at a cost that follows the rank and not the size.
#pragma once

#include <vector>

#include "core/simd/product.hpp"

namespace ddforce::chebyshev {

using Dense = Matrix<double>;
using Multiply = Multiplier<double>;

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
