// A segment along itself. Subcycling asks for its stress more often than for that of any other
// pair, and its energy is the largest term of all.
//
// Here r = x t, with t the tangent and x = L (u - v), so
//
//   R_,ijk = -(d_ij t_k + d_jk t_i + d_ki t_j) x / R^3 + 3 t_i t_j t_k (x / R^3 - x / R^5).
//
// That is odd in x, and has no mean. The means of u times its two terms are, with R^2 = L^2 + 1,
//
//   u x / R^3:  (asinh(L) / L - 2 / (R + 1)) / L,        u x / R^5:  L / (3 R (R + 1)^2).
//
// For the potential, R_,ij is 1 / R across the segment and d^2 R / dx^2 along it. Those are even in
// x, so u times them has no mean. Their own means are 2 asinh(L) / L - 2 / (R + 1) and 2 / (R + 1).
#if defined(DDFORCE_ISOTROPIC_SELF_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_SELF_INL
#undef DDFORCE_ISOTROPIC_SELF_INL
#else
#define DDFORCE_ISOTROPIC_SELF_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include <limits>

#include "plugins/kernels/isotropic/potential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

inline bool is_segment_with_itself(const ddf_pair& pair) {
  return Vec3::from(pair.offset) == Vec3{} &&
         Vec3::from(pair.first_line) == Vec3::from(pair.second_line);
}

template <class Real>
HWY_FLATTEN void integrate_selves(double edge_factor, double tolerance,
                                  std::span<const ddf_pair> pairs, std::uint8_t* is_done) {
  using P = Pack<Real>;
  // For a short segment the first mean is a difference of L^2 / 12 between two numbers near one.
  const P shortest_squared = splat<Real>(40 * std::numeric_limits<Real>::epsilon() / tolerance);
  const P one = splat<Real>(1);
  for (Index first = 0; first < std::ssize(pairs); first += kLanes<Real>) {
    PairPack<Real> pack;
    pack.load(pairs.subspan(first));
    const Vector<P> line = pack.line(0);
    const P squared = dot(line, line);
    const P length = hn::Sqrt(squared);
    const P per_length = one / length;
    const P reach = hn::Sqrt(squared + one);
    const P share = one / (reach + one);
    const P cubic = per_length *
                    (per_length * hn::Log1p(Tag<Real>{}, length + squared * share) - share - share);
    const P quintic = length / reach * share * share * splat<Real>(1.0 / 3);
    Radial<P> factors{};
    factors.value = hn::Neg(cubic);
    factors.slope = splat<Real>(1.5) * (cubic - quintic);
    const Thirds<P> means = third_derivatives(per_length * line, one, factors);

    const unsigned good = bits_of(Tag<Real>{}, squared > shortest_squared);
    std::array<P, 6> none;
    none.fill(splat<Real>(0));
    for (Index target = 0; target < 2; ++target) {
      LineSource<P> source;
      source.assign(line, pack.burgers(1 - target), edge_factor, 1);
      pack.add_moments(target, none, in_voigt_order(source.stress(means)), good);
    }
    for (Index lane = 0; lane < pack.count(); ++lane) is_done[first + lane] = good >> lane & 1;
  }
}

template <class Real>
HWY_FLATTEN void integrate_own_potentials(double edge_factor, std::span<const ddf_pair> pairs) {
  using P = Pack<Real>;
  const P one = splat<Real>(1);
  const P two = splat<Real>(2);
  for (Index first = 0; first < std::ssize(pairs); first += kLanes<Real>) {
    PairPack<Real> pack;
    pack.load(pairs.subspan(first));
    const Vector<P> line = pack.line(0);
    const P squared = dot(line, line) + splat<Real>(1e-30F);
    const P length = hn::Sqrt(squared);
    const P share = one / (hn::Sqrt(squared + one) + one);
    const P across = two * (hn::Log1p(Tag<Real>{}, length + squared * share) / length - share);
    const Vector<P> tangent = (one / length) * line;
    PairMeans<P, 6> means;
    means.plain = uniaxial(across, (two * share - across) * tangent, tangent);
    for (auto& slopes : means.along) slopes.fill(splat<Real>(0));
    PotentialOfPairs::add(pairs.subspan(first), pack, means, edge_factor);
  }
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
