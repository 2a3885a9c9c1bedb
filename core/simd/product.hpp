// Matrix products for the instruction set chosen at run time.
//
// Eigen is compiled for the baseline, which is several times slower, and it cannot pick rows by
// index. A row of the result has the same bits whatever other rows are computed along with it.
#pragma once

#include <cstdint>

#include "core/base/buffer.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

/// A dense matrix, stored by rows.
template <class Real>
struct Matrix {
  Index rows = 0;
  Index columns = 0;
  Buffer<Real> values;

  Matrix() = default;
  Matrix(Index row_count, Index column_count)
      : rows(row_count), columns(column_count), values(row_count * column_count, Real{0}) {}
  template <class Other>
  explicit Matrix(const Matrix<Other>& other)
      : rows(other.rows),
        columns(other.columns),
        values(other.values.begin(), other.values.end()) {}

  Real* operator[](Index row) { return values.data() + row * columns; }
  const Real* operator[](Index row) const { return values.data() + row * columns; }

  Matrix transposed() const {
    Matrix result(columns, rows);
    for (Index i = 0; i < rows; ++i) {
      for (Index j = 0; j < columns; ++j) result[j][i] = (*this)[i][j];
    }
    return result;
  }
};

/// The rows of a matrix that lies elsewhere: all in turn, or those that `picks` lists.
template <class Real>
struct MatrixRows {
  Real* data;
  Index stride;
  const std::int32_t* picks = nullptr;

  Real* operator[](Index row) const {
    return data + (picks != nullptr ? picks[row] : row) * stride;
  }
};

/// result[rows][columns] = left[rows][depth] * right[depth][columns], or += with `add`.
template <class Real>
struct Product {
  Index rows;
  Index depth;
  Index columns;
  MatrixRows<const Real> left;
  MatrixRows<const Real> right;  ///< without picks
  MatrixRows<Real> result;
  bool add = false;
  /// If given, they multiply the right factor's rows and its columns.
  const Real* term_factors = nullptr;
  const Real* column_factors = nullptr;
};

template <class Real>
class Multiplier {
 public:
  /// For a DDF_SIMD_* level.
  explicit Multiplier(int simd);

  void operator()(const Product<Real>& product) const { multiply_(product); }

  Matrix<Real> operator()(const Matrix<Real>& left, const Matrix<Real>& right) const {
    Matrix<Real> result(left.rows, right.columns);
    multiply_({left.rows,
               left.columns,
               right.columns,
               {left[0], left.columns},
               {right[0], right.columns},
               {result[0], result.columns}});
    return result;
  }

 private:
  void (*multiply_)(const Product<Real>&);
};

}  // namespace ddforce
