// The stress from the third derivatives of R = sqrt(r^2 + 1).
//
// The stress is linear in R_,ijk, which knows nothing of the source. So the ten components of
// R_,ijk are averaged over a pair of segments once, and then serve both of them.
#if defined(DDFORCE_ISOTROPIC_DERIVATIVES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_DERIVATIVES_INL
#undef DDFORCE_ISOTROPIC_DERIVATIVES_INL
#else
#define DDFORCE_ISOTROPIC_DERIVATIVES_INL
#endif

#include "core/simd/pairs-inl.hpp"
#include "plugins/kernels/isotropic/formula-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

enum Third : Index { kXXX, kXXY, kXXZ, kXYY, kYYY, kYYZ, kXZZ, kYZZ, kZZZ, kXYZ, kThirds };

template <class P>
using Thirds = std::array<P, kThirds>;

/// Over a pair: the means of some derivatives of R, such as R_,ijk, and of u and v times them.
template <class P, Index kCount = kThirds>
struct PairMeans {
  std::array<P, kCount> plain;
  std::array<std::array<P, kCount>, 2> along;
};

/// R_,ijk = D^2 R (d_ij r_k + d_jk r_i + d_ki r_j) + D^3 R r_i r_j r_k. `inverse` is 1 / R.
template <class P>
HWY_INLINE Thirds<P> third_derivatives(const Vector<P>& r, P inverse, const Radial<P>& f) {
  const Vector<P> n = inverse * r;
  const Vector<P> m = (f.slope + f.slope) * n;
  const Vector<P> a{f.value + m.x * n.x, f.value + m.y * n.y, f.value + m.z * n.z};
  const P twice = f.value + f.value;
  return {(a.x + twice) * r.x, a.x * r.y, a.x * r.z, a.y * r.x,           (a.y + twice) * r.y,
          a.y * r.z,           a.z * r.x, a.z * r.y, (a.z + twice) * r.z, m.x * n.y * r.z};
}

/// A source segment, as the formula at the top of isotropic.cpp wants it.
template <class P>
struct LineSource {
  Vector<P> line;
  Vector<P> screw;  ///< b / 8 pi
  Vector<P> edge;   ///< b x line / (4 pi (1 - nu))

  /// R_,ijk is odd, so `sign` is -1 if r points towards the source.
  HWY_INLINE void assign(const Vector<P>& source, const Vector<P>& burgers, double edge_factor,
                         double sign) {
    using Real = hn::TFromV<P>;
    line.assign(source);
    screw.assign(splat<Real>(sign * kQuarterOverPi / 2) * burgers);
    edge.assign(splat<Real>(2 * edge_factor) * cross(screw, source));
  }

  HWY_INLINE Symmetric<P> stress(const Thirds<P>& d) const {
    const auto along_edge = [&](Third x, Third y, Third z) {
      return edge.x * d[x] + edge.y * d[y] + edge.z * d[z];
    };
    const Vector<P> laplacian{d[kXXX] + d[kXYY] + d[kXZZ], d[kXXY] + d[kYYY] + d[kYZZ],
                              d[kXXZ] + d[kYYZ] + d[kZZZ]};
    const Vector<P> w = cross(laplacian, screw);
    const P xx = along_edge(kXXX, kXXY, kXXZ);
    const P yy = along_edge(kXYY, kYYY, kYYZ);
    const P zz = along_edge(kXZZ, kYZZ, kZZZ);
    return {(w.x + w.x) * line.x - (yy + zz),
            (w.y + w.y) * line.y - (zz + xx),
            (w.z + w.z) * line.z - (xx + yy),
            along_edge(kXYZ, kYYZ, kYZZ) + w.y * line.z + w.z * line.y,
            along_edge(kXXZ, kXYZ, kXZZ) + w.x * line.z + w.z * line.x,
            along_edge(kXXY, kXYY, kXYZ) + w.x * line.y + w.y * line.x};
  }
};

template <class P>
HWY_INLINE std::array<P, 6> in_voigt_order(const Symmetric<P>& s) {
  return {s.xx, s.yy, s.zz, s.yz, s.xz, s.xy};
}

/// What a sum over the points of two segments needs to know of the stress.
struct StressOfPairs {
  using Formula = StressFormula;
  static constexpr Index kDerivatives = kThirds;

  template <class P>
  static HWY_INLINE Thirds<P> derivatives(const Vector<P>& r, P inverse, const Radial<P>& f) {
    return third_derivatives(r, inverse, f);
  }

  template <class Real, class P = Pack<Real>>
  static HWY_INLINE void add(std::span<const ddf_pair> /*pairs*/, const PairPack<Real>& pack,
                             const PairMeans<P>& means, double edge_factor) {
    for (Index target = 0; target < 2; ++target) {
      LineSource<P> source;
      source.assign(pack.line(1 - target), pack.burgers(1 - target), edge_factor,
                    target == 0 ? 1 : -1);
      pack.add_moments(target, in_voigt_order(source.stress(means.plain)),
                       in_voigt_order(source.stress(means.along[target])));
    }
  }
};

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
