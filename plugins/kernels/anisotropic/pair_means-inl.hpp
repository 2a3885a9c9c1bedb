// The field S averaged over pairs of segments, and from that the stress along both.
//
// S knows nothing of the source, and is odd. So each look-up serves both segments: S is averaged
// over the pair, plainly and times the place along each segment (core/simd/pairs-inl.hpp), and only
// those three means meet the Burgers vectors. The same holds for the potential's kernel, which is
// even.
#if defined(DDFORCE_ANISOTROPIC_PAIR_MEANS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_PAIR_MEANS_INL
#undef DDFORCE_ANISOTROPIC_PAIR_MEANS_INL
#else
#define DDFORCE_ANISOTROPIC_PAIR_MEANS_INL
#endif

#include "plugins/kernels/anisotropic/lookup-inl.hpp"
#include "plugins/support/potential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real, class Output>
class PairMeans {
 public:
  static constexpr bool kIsEven = Output::kIsEven;
  using Values = Row<Real, kIsEven>;
  static constexpr Index kCapacity = 32;

  explicit PairMeans(const Material& material) : output_(material) {}

  void clear(Index count) { std::fill_n(means_.begin(), round_up(count, kLanes<Real>), Means{}); }

  /// Adds one value, times a factor for each of the three means.
  HWY_INLINE void add(Index pair, const std::array<Real, 3>& factors, const Values& row) {
    constexpr SliceTag<Real> kTag;
    for (Index c = 0; c < kTabulated<kIsEven>.components; c += kSliceLanes<Real>) {
      const auto value = hn::LoadU(kTag, &row[c]);
      for (Index k = 0; k < 3; ++k) {
        Real* mean = &means_[pair][k][c];
        hn::Store(hn::MulAdd(hn::Set(kTag, factors[k]), value, hn::Load(kTag, mean)), kTag, mean);
      }
    }
  }

  void add_field(std::span<const ddf_pair> pairs) const {
    constexpr Index kMembers = round_up(kTabulated<kIsEven>.components, 4);
    for (Index first = 0; first < std::ssize(pairs); first += kLanes<Real>) {
      PairPack<Real> pack;
      pack.load(pairs.subspan(first));
      std::array<std::array<Pack<Real>, kMembers>, 3> means;
      for (Index k = 0; k < 3; ++k) {
        LaneRows<Real, const Real> rows;
        for (Index lane = 0; lane < kLanes<Real>; ++lane)
          rows[lane] = means_[first + lane][k].data();
        load_rows<Real, kMembers>(rows, means[k].data());
      }
      for (Index target = 0; target < 2; ++target) {
        const Real sign = target == 0 || kIsEven ? 1 : -1;
        const auto alpha = outer(splat(sign) * pack.burgers(1 - target), pack.line(1 - target));
        const auto mean = output_.of_source(means[0].data(), alpha);
        const auto slope = output_.of_source(means[1 + target].data(), alpha);
        if constexpr (kIsEven) {
          add_potential<Real>(pairs.subspan(first), target, mean, slope);
        } else {
          pack.add_moments(target, mean, slope);
        }
      }
    }
  }

 private:
  using Means = std::array<Values, 3>;

  alignas(64) std::array<Means, kCapacity> means_;
  Output output_;
};

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
