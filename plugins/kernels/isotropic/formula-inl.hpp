// The stress of a point source.
//
// With D = (1/R) d/dR, any radial R has
//   R_,ijk = D^2 R (d_ij r_k + d_jk r_i + d_ki r_j) + D^3 R r_i r_j r_k,
//   R_,ipp = g r_i,   where g = 5 D^2 R + r^2 D^3 R.
// For R = sqrt(r^2 + 1), D^2 R = -1/R^3 and D^3 R = 3/R^5. With A = b x dl the stress is
//   g/8pi [(r x b) dl + dl (r x b)]
//     + 1/(4pi (1-nu)) [D^2 R (A r + r A) + (A.r) (D^3 R r r + (D^2 R - g) I)].
// With S the symmetric part of b dl, the first bracket is
//   r x S + (r x S)^T + (A.r) I - (A r + r A) / 2,
// which needs fewer registers.
#if defined(DDFORCE_ISOTROPIC_FORMULA_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_FORMULA_INL
#undef DDFORCE_ISOTROPIC_FORMULA_INL
#else
#define DDFORCE_ISOTROPIC_FORMULA_INL
#endif

#include <numbers>
#include <utility>

#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

constexpr double kQuarterOverPi = std::numbers::inv_pi / 4;

/// A sum of terms u v + v u, and of multiples of the identity.
template <class P>
struct StressSum {
  Symmetric<P> pairs;  // the diagonal is halved
  P pressure;

  static constexpr std::size_t kComponents = 6;

  static HWY_INLINE StressSum zero() { return {Symmetric<P>::zero(), hn::Zero(hn::DFromV<P>{})}; }

  HWY_INLINE void add(const Vector<P>& u, const Vector<P>& v) {
    pairs.xx += u.x * v.x;
    pairs.yy += u.y * v.y;
    pairs.zz += u.z * v.z;
    pairs.yz = pairs.yz + u.y * v.z + u.z * v.y;
    pairs.xz = pairs.xz + u.x * v.z + u.z * v.x;
    pairs.xy = pairs.xy + u.x * v.y + u.y * v.x;
  }
  HWY_INLINE std::array<P, 6> total() const {
    return {pairs.xx + pairs.xx - pressure,
            pairs.yy + pairs.yy - pressure,
            pairs.zz + pairs.zz - pressure,
            pairs.yz,
            pairs.xz,
            pairs.xy};
  }
};

/// A sum of terms u_i w_j.
template <class P>
struct OuterSum {
  std::array<Vector<P>, 3> rows;

  static HWY_INLINE OuterSum zero() {
    const P none = hn::Zero(hn::DFromV<P>{});
    const Vector<P> row{none, none, none};
    return {{row, row, row}};
  }

  HWY_INLINE void add(const Vector<P>& u, const Vector<P>& w) {
    rows[0].assign(rows[0] + u.x * w);
    rows[1].assign(rows[1] + u.y * w);
    rows[2].assign(rows[2] + u.z * w);
  }
};

template <class P>
struct PointSource {
  Vector<P> shear;    ///< S_yz, S_xz and S_xy, over 8 pi
  Vector<P> stretch;  ///< S_yy - S_zz, S_zz - S_xx and S_xx - S_yy, over 8 pi
  Vector<P> edge;     ///< A / (4 pi (1 - nu))

  /// From b / 8 pi and dl. `edge_factor` is 1 / (1 - nu).
  static HWY_INLINE PointSource of(const Vector<P>& b, const Vector<P>& dl, P edge_factor, P half) {
    return {
        half * Vector<P>{b.y * dl.z + b.z * dl.y, b.x * dl.z + b.z * dl.x, b.x * dl.y + b.y * dl.x},
        {b.y * dl.y - b.z * dl.z, b.z * dl.z - b.x * dl.x, b.x * dl.x - b.y * dl.y},
        (edge_factor + edge_factor) * cross(b, dl)};
  }
};

/// D^n R and R^2 D^(n+1) R / 2, which are of one size and so stay within the range of a float. The
/// order n is 2 for the stress and the gradient, and 1 for the energy's potential.
template <class P>
struct Radial {
  P value, slope;
};

/// `inverse` is 1 / R.
template <Index kOrder, class P>
HWY_INLINE Radial<P> radial(P inverse, P weight) {
  const P value = kOrder == 1 ? weight * inverse : hn::Neg(weight * inverse) * (inverse * inverse);
  return {value, splat<hn::TFromV<P>>(0.5 - kOrder) * value};
}

/// g.
template <class P>
HWY_INLINE P laplacian_factor(const Radial<P>& f, P inverse_squared) {
  using Real = hn::TFromV<P>;
  return splat<Real>(5) * f.value + f.slope * (splat<Real>(2) - splat<Real>(2) * inverse_squared);
}

/// The factors of the terms in S, in A r, in (A.r) r r / R^2 and in -(A.r) I.
template <class Real, class P = Pack<Real>>
struct Factors {
  P screw, edge, outer, pressure;
  P inverse_squared;  ///< apart from `outer`, as their product would be too small for a float

  /// `kappa` is (1 - nu) / 4.
  HWY_INLINE void compute(const Radial<P>& f, P inverse, Real kappa) {
    inverse_squared = inverse * inverse;
    const P g = laplacian_factor(f, inverse_squared);
    screw = g;
    edge = f.value - splat(kappa) * g;
    outer = f.slope;
    pressure = splat(1 - 2 * kappa) * g - f.value;
  }
};

template <class Real, class P = Pack<Real>>
HWY_INLINE void add_point(const Vector<P>& r, const Factors<Real>& factors,
                          const PointSource<P>& source, StressSum<P>& sum) {
  const auto& [shear, stretch, edge] = source;
  const Vector<P> w = factors.screw * r;
  Symmetric<P>& s = sum.pairs;
  s.xx = s.xx + w.y * shear.y - w.z * shear.z;
  s.yy = s.yy + w.z * shear.z - w.x * shear.x;
  s.zz = s.zz + w.x * shear.x - w.y * shear.y;
  s.yz = s.yz + w.x * stretch.x + w.z * shear.y - w.y * shear.z;
  s.xz = s.xz + w.y * stretch.y + w.x * shear.z - w.z * shear.x;
  s.xy = s.xy + w.z * stretch.z + w.y * shear.x - w.x * shear.y;
  const P edge_r = dot(edge, r);
  sum.pressure += edge_r * factors.pressure;
  sum.add(factors.edge * edge + (edge_r * factors.inverse_squared * factors.outer) * r, r);
}

/// What the loops over sources need to know of a field.
struct StressFormula {
  static constexpr Index kRadialOrder = 2;
  template <class P>
  using Source = PointSource<P>;
  template <class Real>
  using RadialFactors = Factors<Real>;
  template <class P>
  using Sum = StressSum<P>;
};

template <class P, std::size_t kComponents, class Real>
HWY_INLINE void store_columns(const std::array<P, kComponents>& values, Real* columns,
                              Index stride) {
  for (const P& value : values) store(value, std::exchange(columns, columns + stride));
}

/// Integrals along a line, where R^2 = s^2 + offset_squared, all divide by R1 R2 + s1 s2 +
/// offset_squared. This is that as top / bottom, in a form that does not cancel beside the line.
template <class P>
HWY_INLINE std::array<P, 2> line_denominator(P s1, P s2, P offset_squared, P product) {
  const P ends = s1 * s2;
  const auto beside = ends < splat(0.0);
  const P bottom = hn::IfThenElse(beside, product - ends, splat(1.0));
  return {hn::IfThenElse(beside, offset_squared * (s1 * s1 + s2 * s2 + offset_squared + bottom),
                         product + ends + offset_squared),
          bottom};
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
