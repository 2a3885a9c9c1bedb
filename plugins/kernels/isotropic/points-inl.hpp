// The field of many point sources at many targets.
#if defined(DDFORCE_ISOTROPIC_POINTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ISOTROPIC_POINTS_INL
#undef DDFORCE_ISOTROPIC_POINTS_INL
#else
#define DDFORCE_ISOTROPIC_POINTS_INL
#endif

#include <bit>
#include <limits>

#include "plugins/kernels/isotropic/formula-inl.hpp"
#include "plugins/kernels/isotropic/vectorised.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::isotropic::HWY_NAMESPACE {

/// The radial functions times a weight, less their long-range part. Beyond the cutoff that part is
/// the whole.
template <Index kOrder, class Real>
struct ShortRange {
  using P = Pack<Real>;
  std::array<Real, 25> coefficients{};
  Index degree;
  Real scale;  // 1 / Rc^2
  Real cutoff_squared;

  explicit ShortRange(const Split& split)
      : degree(std::ssize(split.derivatives[kOrder - 1]) - 1),
        scale(1 / split.radius_squared),
        cutoff_squared(split.radius_squared - 1) {
    for (Index k = 0; k <= degree; ++k) coefficients.at(k) = split.derivatives[kOrder - 1][k];
  }

  HWY_INLINE bool reaches(P r_squared) const {
    return !hn::AllFalse(Tag<Real>{}, r_squared < splat(cutoff_squared));
  }

  HWY_INLINE Radial<P> operator()(P r_squared, P inverse, P weight) const {
    const P ratio = r_squared * splat(scale) + splat(scale);
    const P x = splat<Real>(1) - ratio;
    P slope = splat(coefficients[degree]);
    P value = slope * x + splat(coefficients[degree - 1]);
    for (Index k = degree - 2; k >= 0; --k) {
      slope = slope * x + value;
      value = value * x + splat(coefficients[k]);
    }
    const auto inside = x > splat<Real>(0);
    const Radial<P> f =
        radial<kOrder>(inverse, weight - hn::IfThenZeroElse(inside, splat<Real>(1)));
    return {f.value - hn::IfThenElseZero(inside, value),
            f.slope + hn::IfThenElseZero(inside, ratio * slope)};
  }
};

template <Index kOrder>
struct FullRange {
  template <class P>
  HWY_INLINE bool reaches(P /*r_squared*/) const {
    return true;
  }
  template <class P>
  HWY_INLINE Radial<P> operator()(P /*r_squared*/, P inverse, P weight) const {
    return radial<kOrder>(inverse, weight);
  }
};

/// Calls work(range) with the one of the two that the split asks for.
template <class Formula, class Real, class Work>
HWY_INLINE void with_range(const Split* split, const Work& work) {
  if (split == nullptr) return work(FullRange<Formula::kRadialOrder>{});
  work(ShortRange<Formula::kRadialOrder, Real>(*split));
}

/// One point source, or a pack of them. Its position is high + low, so that single precision loses
/// nothing between points that are close to each other and far from the origin.
template <class Formula, class P>
struct PackedPoint {
  Vector<P> high, low;
  typename Formula::template Source<P> source;
  P inverse_softening_squared;
};

template <class Real>
HWY_INLINE Vector<Real> narrow(const Vector<double>& v) {
  return {static_cast<Real>(v.x), static_cast<Real>(v.y), static_cast<Real>(v.z)};
}

/// The high part is cut off by a mask, as GCC 12 drops a vectorised cast to float and back.
template <class Real>
HWY_INLINE std::array<Vector<Real>, 2> high_and_low(Vec3 x) {
  constexpr auto kMask = ~std::uint64_t{0} << (53 - std::numeric_limits<Real>::digits);
  Vec3 high;
  for (Index axis = 0; axis < 3; ++axis)
    high[axis] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(x[axis]) & kMask);
  return {narrow<Real>({high.x, high.y, high.z}),
          narrow<Real>({x.x - high.x, x.y - high.y, x.z - high.z})};
}

template <class Formula, class Real>
void pack_points(double edge_factor, std::span<const ddf_point> points, void* packed) {
  auto* next = static_cast<PackedPoint<Formula, Real>*>(packed);
  for (const auto& [position, b, dl, softening] : points) {
    const auto [high, low] = high_and_low<Real>(Vec3::from(position));
    const auto [first, second, third] =
        Formula::template Source<double>::of(kQuarterOverPi / 2 * Vector<double>{b[0], b[1], b[2]},
                                             {dl[0], dl[1], dl[2]}, edge_factor, 0.5);
    *next++ = {high,
               low,
               {narrow<Real>(first), narrow<Real>(second), narrow<Real>(third)},
               static_cast<Real>(1 / (square(softening) + 1e-30))};
  }
}

/// Some sources, one to a lane. They stay in the first cache, and are few enough to be added up in
/// single precision.
template <class Formula, class Real>
class SourceRun {
 public:
  using P = Pack<Real>;
  using Sum = typename Formula::template Sum<P>;
  static constexpr Index kPacks = 24;
  static constexpr Index kCapacity = kPacks * kLanes<Real>;

  /// The points are transposed four members at a time. Spare lanes get sources of no strength.
  HWY_INLINE void gather(const PackedPoint<Formula, Real>* packed, std::span<const Index> sources) {
    constexpr Index kWidth = kLanes<Real>;
    constexpr Index kMembers = sizeof(PackedPoint<Formula, Real>) / sizeof(Real);
    static_assert(kMembers % 4 == 0);
    static constexpr PackedPoint<Formula, Real> kNone{};
    const auto put = [this](std::size_t i, const PackedPoint<Formula, Real>& point) {
      Real* place = reinterpret_cast<Real*>(&packs_[i / kWidth]) + i % kWidth * 4;
      for (Index member = 0; member < kMembers; member += 4) {
        hwy::CopyBytes<4 * sizeof(Real)>(reinterpret_cast<const Real*>(&point) + member,
                                         place + member * kWidth);
      }
    };
    count_ = (std::ssize(sources) + kWidth - 1) / kWidth;
    for (std::size_t i = 0; i < sources.size(); ++i) put(i, packed[sources[i]]);
    for (Index i = std::ssize(sources); i < count_ * kWidth; ++i) put(i, kNone);
    for (Index first = 0; first < count_ * kMembers; first += 4) {
      Real* place = reinterpret_cast<Real*>(packs_.data()) + first * kWidth;
      std::array<P, 4> four;
      hn::LoadInterleaved4(Tag<Real>{}, place, four[0], four[1], four[2], four[3]);
      for (Index k = 0; k < 4; ++k) store(four[k], place + k * kWidth);
    }
  }

  /// In three short loops, since a processor overlaps long chains only if little lies between them.
  template <class Range>
  HWY_INLINE void add_field_at(Vec3 target, const Range& range, Real kappa, double* field) const {
    const auto [high, low] = high_and_low<Real>(target);
    std::array<Pair, kPacks> pairs;
    Pair* end = pairs.data();
    for (const PackedPoint<Formula, P>& points : std::span(packs_).first(count_)) {
      end->points = &points;
      Vector<P> r = splat_vector(high) - points.high;
      if constexpr (std::is_same_v<Real, float>) r.assign(r + (splat_vector(low) - points.low));
      end->r.assign(r);
      end->r_squared = dot(r, r);
      end += static_cast<Index>(range.reaches(end->r_squared));
    }
    for (auto& [points, r, r_squared, factors] : std::span(pairs.data(), end)) {
      const P soft = hn::Min(splat<Real>(1), r_squared * points->inverse_softening_squared);
      const P inverse = inverse_sqrt(r_squared + splat<Real>(1));
      factors.compute(range(r_squared, inverse, soft * soft), inverse, kappa);
    }
    auto sum = Sum::zero();
    for (const Pair& pair : std::span(pairs.data(), end))
      add_point(pair.r, pair.factors, pair.points->source, sum);
    for (const P& component : sum.total()) *field++ += sum_of_lanes(component);
  }

 private:
  struct Pair {
    const PackedPoint<Formula, P>* points;
    Vector<P> r;
    P r_squared;
    typename Formula::template RadialFactors<Real> factors;
  };

  std::array<PackedPoint<Formula, P>, kPacks> packs_;
  Index count_ = 0;
};

template <class Formula, class Real, class Range>
void sum_runs(const PointSum& sum, const Range& range, Real kappa) {
  using Run = SourceRun<Formula, Real>;
  Run run;
  for (auto rest = sum.sources; !rest.empty();) {
    const auto count = std::min<std::size_t>(rest.size(), Run::kCapacity);
    run.gather(static_cast<const PackedPoint<Formula, Real>*>(sum.packed), rest.first(count));
    rest = rest.subspan(count);
    for (std::size_t i = 0; i < sum.targets.size(); ++i)
      run.add_field_at(sum.targets[i], range, kappa, sum.field + Run::Sum::kComponents * i);
  }
}

template <class Formula, class Real>
void sum_points(double edge_factor, const PointSum& sum) {
  const auto kappa = static_cast<Real>(0.25 / edge_factor);
  with_range<Formula, Real>(
      sum.split, [&](const auto& range) HWY_ATTR { sum_runs<Formula, Real>(sum, range, kappa); });
}

}  // namespace ddforce::isotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
