// Pairs of segments by Gauss's rule on both, a pair in each lane.
#if defined(DDFORCE_ISOTROPIC_PAIR_SUMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_PAIR_SUMS_INL
#undef DDFORCE_ISOTROPIC_PAIR_SUMS_INL
#else
#define DDFORCE_ISOTROPIC_PAIR_SUMS_INL
#endif

#include "plugins/kernels/isotropic/derivatives-inl.hpp"
#include "plugins/kernels/isotropic/points-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

template <class Real>
class PairSummer {
 public:
  explicit PairSummer(std::array<Index, 2> points) : nodes_(points) {}

  /// In short loops, since a processor overlaps long chains only if little lies between them.
  template <class Range>
  HWY_INLINE void add(const PairPack<Real>& pairs, const Range& range, double edge_factor) {
    sample(pairs, range);
    PairMeans<P> means;
    average<kXXX, kXYY>(means);
    average<kXYY, kXZZ>(means);
    average<kXZZ, kThirds>(means);
    for (Index target = 0; target < 2; ++target) {
      LineSource<P> source;
      source.assign(pairs.line(1 - target), pairs.burgers(1 - target), edge_factor,
                    target == 0 ? 1 : -1);
      pairs.add_moments(target, in_voigt_order(source.stress(means.plain)),
                        in_voigt_order(source.stress(means.along[target])));
    }
  }

 private:
  using P = Pack<Real>;

  struct Sample {
    Vector<P> r;
    P inverse;
    Radial<P> radial;  // times the node's weight
  };

  template <class Range>
  HWY_INLINE void sample(const PairPack<Real>& pairs, const Range& range) {
    const P one = splat<Real>(1);
    const P tiny = splat<Real>(1e-30F);
    const P hardness = one / (pairs.softening() * pairs.softening() + tiny);
    for (Index k = 0; k < nodes_.size(); ++k) {
      const Vector<P> r =
          pairs.offset() + splat(nodes_[k].u) * pairs.line(0) - splat(nodes_[k].v) * pairs.line(1);
      samples_[k].r.assign(r);
      samples_[k].radial.second = dot(r, r);
      samples_[k].inverse = inverse_sqrt(dot(r, r) + one);
    }
    for (Index k = 0; k < nodes_.size(); ++k) {
      Sample& at = samples_[k];
      const P r_squared = at.radial.second;
      const P soft = hn::Min(one, (r_squared + tiny) * hardness);
      const Radial<P> f = range(r_squared, at.inverse, soft * soft);
      at.radial.second = splat(nodes_[k].weight) * f.second;
      at.radial.third = splat(nodes_[k].weight) * f.third;
    }
  }

  /// A few components at a time, so that their sums stay in registers.
  template <Index kFirst, Index kEnd>
  HWY_INLINE void average(PairMeans<P>& means) const {
    PairMeans<P> sums;
    for (Index c = kFirst; c < kEnd; ++c)
      sums.plain[c] = sums.along[0][c] = sums.along[1][c] = splat<Real>(0);
    for (Index k = 0; k < nodes_.size(); ++k) {
      const auto& [r, inverse, radial] = samples_[k];
      const Thirds<P> here = third_derivatives(r, inverse, radial);
      for (Index c = kFirst; c < kEnd; ++c) {
        sums.plain[c] += here[c];
        sums.along[0][c] += splat(nodes_[k].u) * here[c];
        sums.along[1][c] += splat(nodes_[k].v) * here[c];
      }
    }
    for (Index c = kFirst; c < kEnd; ++c) {
      means.plain[c] = sums.plain[c];
      means.along[0][c] = sums.along[0][c];
      means.along[1][c] = sums.along[1][c];
    }
  }

  std::array<Sample, PairRule<Real>::kMostNodes> samples_;
  PairRule<Real> nodes_;
};

template <class Real>
void sum_pairs(double edge_factor, const Split* split, std::array<Index, 2> points,
               std::span<const ddf_pair> pairs) {
  with_range<Real>(split, [&](const auto& range) HWY_ATTR {
    PairSummer<Real> summer(points);
    PairPack<Real> pack;
    for (auto rest = pairs; !rest.empty(); rest = rest.subspan(pack.count())) {
      pack.load(rest);
      summer.add(pack, range, edge_factor);
    }
  });
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
