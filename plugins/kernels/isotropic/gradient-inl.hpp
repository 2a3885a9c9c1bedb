// The displacement gradient of a point source, with the radial functions of formula-inl.hpp.
//
// With k = 1 / (1 - nu), the stress of a point force is
//   8 pi S_v,wn = g (d_vw r_n + d_vn r_w + (k - 1) d_wn r_v) - k R_,vwn.
// So by Mura's formula, row v of the gradient is 1 / 8 pi times
//   c1 [b_v (r x dl) + (b.r) (e_v x dl)] + r_v [c2 (b x dl) - k D^3 R (b.r) (r x dl)],
// where c1 = g - k D^2 R and c2 = (k - 1) g - k D^2 R.
#if defined(DDFORCE_ISOTROPIC_GRADIENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_GRADIENT_INL
#undef DDFORCE_ISOTROPIC_GRADIENT_INL
#else
#define DDFORCE_ISOTROPIC_GRADIENT_INL
#endif

#include "plugins/kernels/isotropic/formula-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

/// A sum of terms u_v w, and of terms e_v x w.
template <class P>
struct GradientSum : OuterSum<P> {
  Vector<P> turn;

  static constexpr std::size_t kComponents = 9;

  static HWY_INLINE GradientSum zero() {
    const auto none = OuterSum<P>::zero();
    return {none, none.rows[0]};
  }

  HWY_INLINE std::array<P, 9> total() const {
    const auto& [x, y, z] = this->rows;
    return {x.x,          x.y - turn.z, x.z + turn.y, y.x + turn.z, y.y,
            y.z - turn.x, z.x - turn.y, z.y + turn.x, z.z};
  }
};

template <class P>
struct GradientSource {
  Vector<P> burgers;  ///< over 8 pi
  Vector<P> line;
  Vector<P> edge;  ///< their cross product

  static HWY_INLINE GradientSource of(const Vector<P>& b, const Vector<P>& dl, P /*edge_factor*/,
                                      P /*half*/) {
    return {b, dl, cross(b, dl)};
  }
};

template <class Real, class P = Pack<Real>>
struct GradientFactors {
  P first, second, outer, inverse_squared;

  /// `kappa` is (1 - nu) / 4.
  HWY_INLINE void compute(const Radial<P>& f, P inverse, Real kappa) {
    const P k = splat<Real>(1 / (4 * kappa));
    inverse_squared = inverse * inverse;
    const P g = laplacian_factor(f, inverse_squared);
    first = g - k * f.value;
    second = k * (g - f.value) - g;
    outer = hn::Neg(k + k) * f.slope;
  }
};

template <class Real, class P = Pack<Real>>
HWY_INLINE void add_point(const Vector<P>& r, const GradientFactors<Real>& factors,
                          const GradientSource<P>& source, GradientSum<P>& sum) {
  const P b_r = dot(source.burgers, r);
  sum.turn.assign(sum.turn + factors.first * b_r * source.line);
  sum.add(r, factors.second * source.edge);
  sum.add(factors.first * source.burgers + (b_r * factors.inverse_squared * factors.outer) * r,
          cross(r, source.line));
}

struct GradientFormula {
  static constexpr Index kRadialOrder = 2;
  template <class P>
  using Source = GradientSource<P>;
  template <class Real>
  using RadialFactors = GradientFactors<Real>;
  template <class P>
  using Sum = GradientSum<P>;
};

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
