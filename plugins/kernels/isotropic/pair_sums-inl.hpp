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

/// `Field` is StressOfPairs or PotentialOfPairs.
template <class Field, class Real>
class PairSummer {
 public:
  explicit PairSummer(std::array<Index, 2> points) : nodes_(points) {}

  /// In short loops, since a processor overlaps long chains only if little lies between them.
  template <class Range>
  HWY_INLINE void add(std::span<const ddf_pair> pairs, const Range& range, double edge_factor) {
    PairPack<Real> pack;
    pack.load(pairs);
    sample(pack, range);
    Means means;
    average<0, 3>(means);
    average<3, 6>(means);
    if constexpr (Field::kDerivatives > 6) average<6, Field::kDerivatives>(means);
    Field::add(pairs, pack, means, edge_factor);
  }

 private:
  using P = Pack<Real>;
  using Means = PairMeans<P, Field::kDerivatives>;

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
      samples_[k].radial.value = dot(r, r);
      samples_[k].inverse = inverse_sqrt(dot(r, r) + one);
    }
    for (Index k = 0; k < nodes_.size(); ++k) {
      Sample& at = samples_[k];
      const P r_squared = at.radial.value;
      const P soft = hn::Min(one, (r_squared + tiny) * hardness);
      const Radial<P> f = range(r_squared, at.inverse, soft * soft);
      at.radial.value = splat(nodes_[k].weight) * f.value;
      at.radial.slope = splat(nodes_[k].weight) * f.slope;
    }
  }

  /// A few components at a time, so that their sums stay in registers.
  template <Index kFirst, Index kEnd>
  HWY_INLINE void average(Means& means) const {
    Means sums;
    for (Index c = kFirst; c < kEnd; ++c)
      sums.plain[c] = sums.along[0][c] = sums.along[1][c] = splat<Real>(0);
    for (Index k = 0; k < nodes_.size(); ++k) {
      const auto& [r, inverse, radial] = samples_[k];
      const auto here = Field::derivatives(r, inverse, radial);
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

template <class Field, class Real>
void sum_pairs(double edge_factor, const Split* split, std::array<Index, 2> points,
               std::span<const ddf_pair> pairs) {
  with_range<typename Field::Formula, Real>(split, [&](const auto& range) HWY_ATTR {
    PairSummer<Field, Real> summer(points);
    for (Index first = 0; first < std::ssize(pairs); first += kLanes<Real>)
      summer.add(pairs.subspan(first), range, edge_factor);
  });
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
