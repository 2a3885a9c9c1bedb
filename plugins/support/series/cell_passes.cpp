// These passes work on spread expansions: one row for each polynomial, B or C, with all of psi in
// the channel kPsi. A derivative is then one sparse matrix that is the same for every channel.
#include "plugins/support/series/cell_passes.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/support/series/cell_passes.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "plugins/support/series/slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::series::HWY_NAMESPACE {

/// Factors for x, y, z and r^2, which may differ from channel to channel.
template <class Real>
using Variables = std::array<Row<Real>, 4>;

template <class Real>
void clear(Row<Real>* rows, Index degree) {
  std::fill_n(rows, polynomial_count(degree), Row<Real>{});
}

template <class Real>
HWY_INLINE void add_scaled(Real factor, const Row<Real>& row, Row<Real>& sum) {
  for (Slice<Real> s; s.inside(); s.advance()) s.add(s.splat(factor) * s.load(row), sum);
}

/// Calls use(slice, row, sum of weight * variable * from[column]) for the rows first to last - 1.
template <class Real, class Use>
HWY_INLINE void multiply(const SparseMatrix<Real>& matrix, const Variables<Real>& variables,
                         const Row<Real>* from, Index first, Index last, const Use& use) {
  constexpr Index kWidth = Slice<Real>::kWidth;
  for (Index row = first; row < last; ++row) {
    Sums<Real, kChannels / kWidth> sums;
    for (const auto& [column, variable, weight] : matrix[row]) {
      for (Slice<Real> s; s.inside(); s.advance()) {
        sums[s.first / kWidth] +=
            s.splat(weight) * s.load(variables[variable]) * s.load(from[column]);
      }
    }
    for (Slice<Real> s; s.inside(); s.advance()) use(s, row, sums[s.first / kWidth]);
  }
}

template <class Real>
Variables<Real> along(Vec3 v) {
  return {uniform_row<Real>(v.x), uniform_row<Real>(v.y), uniform_row<Real>(v.z), Row<Real>{}};
}

template <class Real>
void spread(const Row<Real>* expansion, Index degree, Row<Real>* rows) {
  clear(rows, degree);
  for (Index n = 0; n <= degree; ++n) {
    for (Index k = 0; k <= 2 * n; ++k) {
      rows[harmonic(n, k)] = expansion[n * n + k];
      if (n + 2 <= degree) rows[partner(n, k)][kPsi] = expansion[n * n + k][kPsiPartner];
    }
  }
}

/// Undoes `spread`, and adds to the expansion.
template <class Real>
void collect(Row<Real>* rows, Index degree, Row<Real>* expansion) {
  for (Index n = 0; n <= degree; ++n) {
    for (Index k = 0; k <= 2 * n; ++k) {
      rows[harmonic(n, k)][kPsiPartner] = n + 2 <= degree ? rows[partner(n, k)][kPsi] : 0;
    }
    for (Index k = 0; k <= 2 * n; ++k) {
      add_scaled<Real>(1, rows[harmonic(n, k)], expansion[n * n + k]);
    }
  }
}

/// Multiplies the rows of degree n by factors / 2^n, as when lengths are halved.
template <class Real>
void halve_lengths(Row<Real>* rows, Index degree, const Row<Real>& factors) {
  for (Slice<Real> s; s.inside(); s.advance()) {
    auto factor = s.load(factors);
    for (Index n = 0; n <= degree; ++n, factor *= s.splat(0.5)) {
      for (Index i = polynomial_count(n - 1); i < polynomial_count(n); ++i) {
        s.store(factor * s.load(rows[i]), rows[i]);
      }
    }
  }
}

/// The centre of a child, in its parent's coordinates.
HWY_INLINE Vec3 child_centre(const Basis& half_shape, Index octant) {
  const auto half = [octant](Index axis) { return (octant >> axis & 1) != 0 ? 0.5 : -0.5; };
  return half_shape.combine({half(0), half(1), half(2)});
}

/// Every polynomial up to the order at up to kChannels places, one in each channel.
template <class Real>
void evaluate(const CellBasis<Real>& cell, std::span<const Vec3> places, Row<Real>* values) {
  Variables<Real> variables{};
  for (Index i = 0; i < std::ssize(places); ++i) {
    const Vec3 x = cell.half_shape.combine(places[i]);
    for (Index axis = 0; axis < 3; ++axis) variables[axis][i] = static_cast<Real>(x[axis]);
    variables[kRadiusSquared][i] = static_cast<Real>(norm_squared(x));
  }
  values[0] = uniform_row<Real>(1);
  multiply(cell.recurrence, variables, values, 1, polynomial_count(cell.order),
           [values](auto s, Index i, auto sum) HWY_ATTR { s.store(sum, values[i]); });
}

/// What multiplies the derivative along e by the source's position, in each potential.
template <class Real>
HWY_INLINE Row<Real> dipole(const ddf_point& point, Vec3 e) {
  const Vec3 u = cross(e, Vec3::from(point.burgers));
  const Vec3 l = -0.25 * std::numbers::inv_pi * Vec3::from(point.line);
  const auto real = [](double value) { return static_cast<Real>(value); };
  return {{real(2 * u.x * l.x), real(2 * u.y * l.y), real(2 * u.z * l.z),
           real(u.y * l.z + u.z * l.y), real(u.x * l.z + u.z * l.x), real(u.x * l.y + u.y * l.x),
           real(2 * dot(u, l)), 0}};
}

/// moments[i] += the sum over points of values[i][point] * dipoles[point].
template <class Real>
void add_moments(const Row<Real>* values, Index count,
                 const std::array<Row<Real>, kChannels>& dipoles, Row<Real>* moments) {
  for (Slice<Real> s; s.inside(); s.advance()) {
    Sums<Real, kChannels> strengths;
    for (Index point = 0; point < kChannels; ++point) strengths[point] = s.load(dipoles[point]);
    for (Index i = 0; i < count; ++i) {
      auto sum = s.load(moments[i]);
      for (Index point = 0; point < kChannels; ++point) {
        sum += s.splat(values[i][point]) * strengths[point];
      }
      s.store(sum, moments[i]);
    }
  }
}

template <class Real>
void points_to_multipole(const CellBasis<Real>& cell, std::span<const Vec3> places,
                         const ddf_point* points, Row<Real>* multipole, Row<Real>* scratch) {
  const Index count = polynomial_count(cell.order);
  Row<Real>* const moments = scratch;  // [3][count], one set for each direction of the dipoles
  Row<Real>* const values = scratch + 3 * count;
  std::fill_n(moments, 3 * count, Row<Real>{});
  for (Index first = 0; first < std::ssize(places); first += kChannels) {
    const Index size = std::min(kChannels, std::ssize(places) - first);
    evaluate(cell, places.subspan(first, size), values);
    std::array<std::array<Row<Real>, kChannels>, 3> dipoles{};
    for (Index i = 0; i < size; ++i) {
      dipoles[kX][i] = dipole<Real>(points[first + i], {1, 0, 0});
      dipoles[kY][i] = dipole<Real>(points[first + i], {0, 1, 0});
      dipoles[kZ][i] = dipole<Real>(points[first + i], {0, 0, 1});
    }
    for (Index axis = 0; axis < 3; ++axis) {
      add_moments(values, count, dipoles[axis], moments + axis * count);
    }
  }

  const Index degree = multipole_degree(cell.order);
  clear(values, degree);
  for (Index i = 1; i < polynomial_count(degree); ++i) {
    for (const auto& [lower, axis, weight] : cell.raise[i]) {
      add_scaled(weight, moments[axis * count + lower], values[i]);
    }
  }
  collect(values, degree, multipole);
}

/// The moments of f(x + t) = exp(t . grad) f, by Horner's rule.
template <class Real>
void multipole_to_parent(const CellBasis<Real>& cell, Index octant, const Row<Real>* child,
                         Row<Real>* parent, Row<Real>* scratch) {
  const Index degree = multipole_degree(cell.order);
  const Vec3 centre = child_centre(cell.half_shape, octant);
  Row<Real>* const moments = scratch;
  Row<Real>* sum = moments + polynomial_count(degree);
  Row<Real>* next = sum + polynomial_count(degree);
  spread(child, degree, moments);
  halve_lengths(moments, degree, uniform_row<Real>(2));  // 2, as a dipole's length is not halved
  std::copy_n(moments, polynomial_count(1), sum);        // the moment of degree 0 vanishes
  next[0] = {};
  for (Index n = 2; n <= degree; ++n) {
    const Vec3 step = centre / static_cast<double>(degree + 1 - n);
    multiply(cell.raise, along<Real>(step), sum, 1, polynomial_count(n),
             [=](auto s, Index i, auto slope)
                 HWY_ATTR { s.store(s.load(moments[i]) + slope, next[i]); });
    std::swap(sum, next);
  }
  collect(sum, degree, parent);
}

/// The coefficients of f(x + t) = exp(t . grad) f, term by term.
template <class Real>
void local_to_child(const CellBasis<Real>& cell, Index octant, const Row<Real>* parent,
                    Row<Real>* child, Row<Real>* scratch) {
  const Index degree = local_degree(cell.order);
  const Vec3 centre = child_centre(cell.half_shape, octant);
  Row<Real>* const sum = scratch;
  Row<Real>* term = sum + polynomial_count(degree);
  Row<Real>* next = term + polynomial_count(degree);
  spread(parent, degree, sum);
  std::copy_n(sum, polynomial_count(degree), term);
  for (Index n = degree; n > 0; --n) {
    const Vec3 step = centre / static_cast<double>(degree + 1 - n);
    multiply(cell.lower, along<Real>(step), term, 0, polynomial_count(n - 1),
             [=](auto s, Index i, auto slope) HWY_ATTR {
               s.store(slope, next[i]);
               s.add(slope, sum[i]);
             });
    std::swap(term, next);
  }
  halve_lengths(sum, degree, kernel_row<Real>(1, 4));  // 4, as psi is a stress times an area
  collect(sum, degree, child);
}

/// The coefficients of the six stress components, in stress[polynomial_count(order)].
template <class Real>
void stress_polynomial(const CellBasis<Real>& cell, const Row<Real>* local, Row<Real>* stress,
                       Row<Real>* scratch) {
  // The two directions of psi_,ab in each Voigt channel.
  static constexpr Variables<Real> kFirst{
      {{{1, 0, 0, 0, 1, 1}}, {{0, 1, 0, 1, 0, 0}}, {{0, 0, 1, 0, 0, 0}}}};
  static constexpr Variables<Real> kSecond{
      {{{1, 0, 0, 0, 0, 0}}, {{0, 1, 0, 0, 0, 1}}, {{0, 0, 1, 1, 1, 0}}}};
  static constexpr Row<Real> kIdentity{{1, 1, 1}};
  const Index degree = local_degree(cell.order);
  const auto factor = static_cast<Real>(1 / (1 - cell.poisson_ratio));
  Row<Real>* const psi = scratch;
  Row<Real>* const slope = psi + polynomial_count(degree);
  spread(local, degree, stress);
  for (Index i = 0; i < polynomial_count(degree); ++i) {
    psi[i].values.fill(factor * stress[i][kPsi]);
    add_scaled(-factor * stress[i][kPsiPartner], kIdentity, stress[i]);
  }
  multiply(cell.lower, kFirst, psi, 0, polynomial_count(degree - 1),
           [slope](auto s, Index i, auto sum) HWY_ATTR { s.store(sum, slope[i]); });
  multiply(cell.lower, kSecond, slope, 0, polynomial_count(degree - 2),
           [stress](auto s, Index i, auto sum) HWY_ATTR { s.add(sum, stress[i]); });
}

template <class Real>
void local_to_stress(const CellBasis<Real>& cell, std::span<const Vec3> places,
                     const Row<Real>* local, Stress* stress, Row<Real>* scratch) {
  Row<Real>* const coefficients = scratch;
  Row<Real>* const values = coefficients + polynomial_count(local_degree(cell.order));
  const Index count = polynomial_count(cell.order);
  stress_polynomial(cell, local, coefficients, values);
  for (Index first = 0; first < std::ssize(places); first += kChannels) {
    const Index size = std::min(kChannels, std::ssize(places) - first);
    evaluate(cell, places.subspan(first, size), values);
    std::array<Row<Real>, 6> components{};
    for (Slice<Real> s; s.inside(); s.advance()) {
      Sums<Real, 6> sums;
      for (Index i = count - 1; i >= 0; --i) {
        for (Index c = 0; c < 6; ++c) sums[c] += s.splat(coefficients[i][c]) * s.load(values[i]);
      }
      for (Index c = 0; c < 6; ++c) s.store(sums[c], components[c]);
    }
    for (Index i = 0; i < size; ++i) {
      for (Index c = 0; c < 6; ++c) stress[first + i][c] += components[c][i];
    }
  }
}

}  // namespace ddforce::series::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::series {

template <class Real>
CellPasses<Real> cell_passes(int simd) {
  return {DDF_PICK_SIMD(simd, points_to_multipole<Real>),
          DDF_PICK_SIMD(simd, multipole_to_parent<Real>), DDF_PICK_SIMD(simd, local_to_child<Real>),
          DDF_PICK_SIMD(simd, local_to_stress<Real>)};
}

template CellPasses<float> cell_passes(int simd);
template CellPasses<double> cell_passes(int simd);

}  // namespace ddforce::series
#endif
