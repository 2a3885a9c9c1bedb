// Pairs of segments by Gauss's rule on both.
#if defined(DDFORCE_ANISOTROPIC_PAIR_SUMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_PAIR_SUMS_INL
#undef DDFORCE_ANISOTROPIC_PAIR_SUMS_INL
#else
#define DDFORCE_ANISOTROPIC_PAIR_SUMS_INL
#endif

#include "plugins/kernels/anisotropic/pair_means-inl.hpp"
#include "plugins/kernels/anisotropic/softened-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real, class Output>
class PairSummer {
 public:
  PairSummer(const Field& field, const Split* split, std::array<Index, 2> points)
      : means_(field.expansion().material), samples_(field, split), nodes_(points) {}

  /// As many as the means have room for.
  void add(std::span<const ddf_pair> pairs) {
    means_.clear(std::ssize(pairs));
    Index room = Samples<Real>::kCapacity;
    for (Index i = 0; i < std::ssize(pairs); ++i, room -= nodes_.size()) {
      if (room < nodes_.size()) {
        samples_.look_up(*this);
        room = Samples<Real>::kCapacity;
      }
      sample(pairs[i], i);
    }
    samples_.look_up(*this);
    means_.add_field(pairs);
  }

  /// Takes what was looked up.
  HWY_INLINE void operator()(std::span<const int32_t> owners,
                             const Row<Real, Output::kIsEven>* rows) {
    for (const int32_t owner : owners) {
      const auto& node = nodes_[owner % kOwnersOfPair];
      means_.add(owner / kOwnersOfPair, {1, node.u, node.v}, *rows++);
    }
  }

 private:
  static constexpr std::uint32_t kOwnersOfPair = 256;  // more than its 12 by 12 nodes

  HWY_INLINE void sample(const ddf_pair& pair, Index number) {
    const auto narrow = [](const double* v) {
      return Vector<Real>{static_cast<Real>(v[0]), static_cast<Real>(v[1]),
                          static_cast<Real>(v[2])};
    };
    const Vector<Real> offset = narrow(pair.offset);
    const Vector<Real> first = narrow(pair.first_line);
    const Vector<Real> second = narrow(pair.second_line);
    const auto softening_squared = static_cast<Real>(square(pair.softening));
    for (Index k = 0; k < nodes_.size(); ++k) {
      const Vector<Real> r = offset + nodes_[k].u * first - nodes_[k].v * second;
      samples_.add(r.x, r.y, r.z, softening_squared, nodes_[k].weight, number * kOwnersOfPair + k);
    }
  }

  PairMeans<Real, Output> means_;
  SoftenedSamples<Real, Output::kIsEven> samples_;
  PairRule<Real> nodes_;
};

template <class Real, class Output>
void sum_pairs(const Field& field, const Split* split, std::array<Index, 2> points,
               std::span<const ddf_pair> pairs) {
  constexpr Index kAtOnce = PairMeans<Real, Output>::kCapacity;
  PairSummer<Real, Output> summer(field, split, points);
  for (Index first = 0; first < std::ssize(pairs); first += kAtOnce)
    summer.add(pairs.subspan(first, std::min(kAtOnce, std::ssize(pairs) - first)));
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
