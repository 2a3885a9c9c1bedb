#include "plugins/methods/chebyshev/low_rank.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>
#include <random>

namespace ddforce::chebyshev {
namespace {

/// Random vectors drawn at once.
constexpr Index kSketchRows = 12;

auto row_of(Dense& matrix, Index row) {
  return Eigen::Map<Eigen::VectorXd>(matrix[row], matrix.columns);
}

double sum_of_squares(const Dense& matrix) {
  return Eigen::Map<const Eigen::VectorXd>(matrix[0], std::ssize(matrix.values)).squaredNorm();
}

void append_rows(Dense& matrix, const Dense& more) {
  matrix.values.insert(matrix.values.end(), more.values.begin(), more.values.end());
  matrix.rows += more.rows;
}

/// Takes out of `vectors` their parts along the orthonormal rows of `basis`.
void project_out(const Multiply& multiply, const Dense& basis, Dense& vectors) {
  Dense shares = multiply(basis, vectors.transposed()).transposed();
  for (double& share : shares.values) share = -share;
  multiply({vectors.rows,
            basis.rows,
            vectors.columns,
            {shares[0], shares.columns},
            {basis[0], basis.columns},
            {vectors[0], vectors.columns},
            true});
}

/// Gram-Schmidt. Rows that have no more than `min_length` left are dropped.
void orthonormalize(Dense& vectors, double min_length) {
  Index kept = 0;
  for (Index i = 0; i < vectors.rows; ++i) {
    auto vector = row_of(vectors, i);
    for (Index j = 0; j < kept; ++j) vector -= vector.dot(row_of(vectors, j)) * row_of(vectors, j);
    const double length = vector.norm();
    if (length > min_length) row_of(vectors, kept++) = vector / length;
  }
  vectors.rows = kept;
  vectors.values.resize(kept * vectors.columns);
}

/// Orthonormal rows that span those of `matrix` but for `tail`. Random combinations of its rows
/// both measure what is left and extend the basis (Halko, Martinsson and Tropp 2011).
Dense find_row_space(const Multiply& multiply, const Dense& matrix, double tail) {
  std::mt19937 random;
  Dense basis(0, matrix.columns);
  Dense factors(kSketchRows, matrix.rows);
  while (basis.rows < std::min(matrix.rows, matrix.columns)) {
    for (double& factor : factors.values) factor = 0x1p-31 * static_cast<double>(random()) - 1;
    Dense sketch = multiply(factors, matrix);
    project_out(multiply, basis, sketch);
    // The mean square of the random numbers is a third.
    const bool done = 3 * sum_of_squares(sketch) <= kSketchRows * tail;
    // Rounding leaves parts along the basis, which normalising magnifies: hence a second round.
    orthonormalize(sketch, 0);
    project_out(multiply, basis, sketch);
    orthonormalize(sketch, 0.5);
    append_rows(basis, sketch);
    if (done || sketch.rows == 0) break;
  }
  return basis;
}

}  // namespace

LowRank truncated_svd(const Multiply& multiply, const Dense& matrix, double tail) {
  const Dense basis = find_row_space(multiply, matrix, tail / 2);
  const Index size = basis.rows;
  if (size == 0) return {{0, matrix.rows}, basis, {}};

  // matrix = shares * basis, and the eigenvectors of shares^T shares turn that into an SVD.
  const Dense shares = multiply(matrix, basis.transposed());
  const Dense shares_by_column = shares.transposed();
  const Dense gram = multiply(shares_by_column, shares);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(gram[0], size, size));
  const Eigen::VectorXd& squares = solver.eigenvalues();  // ascending

  Index dropped = 0;
  for (double lost = 0; dropped < size; ++dropped) {
    lost += std::abs(squares[dropped]);
    if (lost > 0.75 * tail) break;
  }
  Dense rotation(size - dropped, size);
  std::vector<double> weights;
  for (Index i = 0; i < rotation.rows; ++i) {
    row_of(rotation, i) = solver.eigenvectors().col(size - 1 - i);
    weights.push_back(std::sqrt(std::abs(squares[size - 1 - i])));
  }
  return {multiply(rotation, shares_by_column), multiply(rotation, basis), weights};
}

Dense pivoted_cholesky(const Multiply& multiply, const Dense& gram, double tail) {
  const Index size = gram.rows;
  std::vector<double> remaining(size);
  // Less than this much of a diagonal entry is rounding error.
  const auto settle = [&](Index i, double value) {
    remaining[i] = value > 1e-15 * gram[i][i] ? value : 0;
  };
  for (Index i = 0; i < size; ++i) settle(i, gram[i][i]);

  Dense factor(0, size);
  while (std::accumulate(remaining.begin(), remaining.end(), 0.0) > tail) {
    const Index pivot = std::ranges::max_element(remaining) - remaining.begin();
    Dense column(1, factor.rows);
    for (Index k = 0; k < factor.rows; ++k) column[0][k] = factor[k][pivot];
    Dense row = multiply(column, factor);
    const double root = std::sqrt(remaining[pivot]);
    for (Index i = 0; i < size; ++i) {
      // No entry of a semi-definite matrix exceeds the mean of its two diagonal ones.
      const double bound = std::sqrt(remaining[i]);
      row[0][i] = std::clamp((gram[pivot][i] - row[0][i]) / root, -bound, bound);
      settle(i, i == pivot ? 0 : remaining[i] - square(row[0][i]));
    }
    append_rows(factor, row);
  }
  return factor;
}

}  // namespace ddforce::chebyshev
