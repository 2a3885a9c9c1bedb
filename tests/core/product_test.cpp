#include "core/simd/product.hpp"

#include <doctest/doctest.h>

#include <numeric>

#include "core/plugins/services.hpp"
#include "tests/support/dice.hpp"

namespace ddforce::tests {
namespace {

/// Small whole numbers make every sum exact.
template <class Real>
Matrix<Real> random_matrix(Dice& dice, Index rows, Index columns) {
  Matrix<Real> matrix(rows, columns);
  for (Real& value : matrix.values) value = static_cast<Real>(dice.below(9) - 4);
  return matrix;
}

template <class Real>
void check_product(int simd, Index rows, Index depth, Index columns, Dice& dice) {
  const bool add = dice.coin();
  const bool scale_terms = dice.coin();
  const bool scale_columns = dice.coin();
  const auto left = random_matrix<Real>(dice, rows, depth);
  const auto right = random_matrix<Real>(dice, depth, columns);
  const auto factors = random_matrix<Real>(dice, 2, std::max(depth, columns));
  auto result = random_matrix<Real>(dice, rows, columns + 1);
  std::vector<std::int32_t> reversed(rows);
  std::iota(reversed.rbegin(), reversed.rend(), 0);

  Matrix<Real> expected = result;
  for (Index i = 0; i < rows; ++i) {
    if (!add) std::fill_n(expected[i], columns, Real{0});
    for (Index k = 0; k < depth; ++k) {
      const Real term = left[reversed[i]][k] * (scale_terms ? factors[0][k] : 1);
      for (Index j = 0; j < columns; ++j)
        expected[i][j] += term * right[k][j] * (scale_columns ? factors[1][j] : 1);
    }
  }
  const Multiplier<Real> multiply(simd);
  multiply({rows,
            depth,
            columns,
            {left[0], depth, reversed.data()},
            {right[0], columns},
            {result[0], columns + 1},
            add,
            scale_terms ? factors[0] : nullptr,
            scale_columns ? factors[1] : nullptr});
  CHECK(result.values == expected.values);
}

TEST_CASE("products of any size are exact at every SIMD level") {
  Dice dice(7);
  for (int simd = DDF_SIMD_BASELINE; simd <= simd_level("auto"); ++simd) {
    const auto check_both = [&](Index rows, Index depth, Index columns) {
      check_product<float>(simd, rows, depth, columns, dice);
      check_product<double>(simd, rows, depth, columns, dice);
    };
    for (Index columns = 0; columns < 70; ++columns)
      check_both(1 + dice.below(14), dice.below(10), columns);
    check_both(127, 5, 17);
    check_both(13, 300, 287);
  }
}

}  // namespace
}  // namespace ddforce::tests
