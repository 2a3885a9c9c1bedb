// The potential of the elastic energy, from the double line integral of Cai et al. (2006).
//
// With k = 1 / (1 - nu), a source alpha = b (x) dl gives
//   8 pi Phi_ij = R_,pp [2 k alpha_ij - 2 (k - 1) alpha_ji - d_ij alpha_qq] - 2 k R_,ip alpha_pj.
// This takes only the second derivatives R_,ij = D R d_ij + D^2 R r_i r_j. They are even, so their
// means over a pair of segments serve both.
#if defined(DDFORCE_ISOTROPIC_POTENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_POTENTIAL_INL
#undef DDFORCE_ISOTROPIC_POTENTIAL_INL
#else
#define DDFORCE_ISOTROPIC_POTENTIAL_INL
#endif

#include "plugins/kernels/isotropic/derivatives-inl.hpp"
#include "plugins/support/potential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

/// A sum of terms u_i w_j, and of multiples of the identity.
template <class P>
struct PotentialSum : OuterSum<P> {
  P diagonal;

  static constexpr std::size_t kComponents = 9;

  static HWY_INLINE PotentialSum zero() { return {OuterSum<P>::zero(), hn::Zero(hn::DFromV<P>{})}; }

  HWY_INLINE std::array<P, 9> total() const {
    const auto& [x, y, z] = this->rows;
    return {x.x + diagonal, x.y, x.z, y.x, y.y + diagonal, y.z, z.x, z.y, z.z + diagonal};
  }
};

template <class P>
struct PotentialSource {
  Vector<P> burgers;     ///< over 8 pi
  Vector<P> direct;      ///< 2 k dl
  Vector<P> transposed;  ///< -2 (k - 1) dl

  static HWY_INLINE PotentialSource of(const Vector<P>& b, const Vector<P>& dl, P edge_factor,
                                       P half) {
    const P twice = edge_factor + edge_factor;
    return {b, twice * dl, (half + half + half + half - twice) * dl};
  }

  /// `pulled` is R_,ip b_p.
  HWY_INLINE void add_to(PotentialSum<P>& sum, P laplacian, const Vector<P>& pulled) const {
    const Vector<P> scaled = laplacian * burgers;
    sum.add(scaled - pulled, direct);
    sum.add(transposed, scaled);
    sum.diagonal -= splat<hn::TFromV<P>>(0.5) * dot(scaled, direct + transposed);
  }

  /// From R_,ij in Voigt order, or any mean of it.
  HWY_INLINE std::array<P, 9> potential(const std::array<P, 6>& d) const {
    const Vector<P>& b = burgers;
    auto sum = PotentialSum<P>::zero();
    add_to(sum, d[0] + d[1] + d[2],
           {d[0] * b.x + d[5] * b.y + d[4] * b.z, d[5] * b.x + d[1] * b.y + d[3] * b.z,
            d[4] * b.x + d[3] * b.y + d[2] * b.z});
    return sum.total();
  }
};

template <class P>
HWY_INLINE PotentialSource<P> potential_source(const Vector<P>& burgers, const Vector<P>& line,
                                               double edge_factor) {
  using Real = hn::TFromV<P>;
  return PotentialSource<P>::of(splat<Real>(kQuarterOverPi / 2) * burgers, line,
                                splat<Real>(edge_factor), splat<Real>(0.5));
}

/// even d_ij + u_i v_j in Voigt order, where u is parallel to v.
template <class P>
HWY_INLINE std::array<P, 6> uniaxial(P even, const Vector<P>& u, const Vector<P>& v) {
  return {even + u.x * v.x, even + u.y * v.y, even + u.z * v.z, u.y * v.z, u.x * v.z, u.x * v.y};
}

/// R_,ij = even d_ij + outer r_i r_j, and its trace.
template <class Real, class P = Pack<Real>>
struct PotentialFactors {
  P even, outer, laplacian;

  HWY_INLINE void compute(const Radial<P>& f, P inverse, Real /*kappa*/) {
    even = f.value;
    outer = (f.slope + f.slope) * (inverse * inverse);
    laplacian = splat<Real>(3) * f.value + (f.slope + f.slope) - outer;
  }
};

template <class Real, class P = Pack<Real>>
HWY_INLINE void add_point(const Vector<P>& r, const PotentialFactors<Real>& factors,
                          const PotentialSource<P>& source, PotentialSum<P>& sum) {
  source.add_to(sum, factors.laplacian,
                factors.even * source.burgers + (factors.outer * dot(source.burgers, r)) * r);
}

struct PotentialFormula {
  static constexpr Index kRadialOrder = 1;
  template <class P>
  using Source = PotentialSource<P>;
  template <class Real>
  using RadialFactors = PotentialFactors<Real>;
  template <class P>
  using Sum = PotentialSum<P>;
};

/// What a sum over the points of two segments needs to know of the potential.
struct PotentialOfPairs {
  using Formula = PotentialFormula;
  static constexpr Index kDerivatives = 6;

  template <class P>
  static HWY_INLINE std::array<P, 6> derivatives(const Vector<P>& r, P inverse,
                                                 const Radial<P>& f) {
    const Vector<P> n = inverse * r;
    return uniaxial(f.value, (f.slope + f.slope) * n, n);
  }

  template <class Real, class P = Pack<Real>>
  static HWY_INLINE void add(std::span<const ddf_pair> pairs, const PairPack<Real>& pack,
                             const PairMeans<P, 6>& means, double edge_factor) {
    for (Index target = 0; target < 2; ++target) {
      const auto source =
          potential_source(pack.burgers(1 - target), pack.line(1 - target), edge_factor);
      add_potential<Real>(pairs, target, source.potential(means.plain),
                          source.potential(means.along[target]));
    }
  }
};

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
