// Pairs of segments, one in each lane, for the core and for kernels.
//
// Along the first segment runs u, and along the second v, both from -1/2 to 1/2. The separation of
// two points is then offset + u first_line - v second_line.
#if defined(DDFORCE_SIMD_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_SIMD_PAIRS_INL
#undef DDFORCE_SIMD_PAIRS_INL
#else
#define DDFORCE_SIMD_PAIRS_INL
#endif

#include <cstddef>
#include <span>

#include "core/math/gauss.hpp"
#include "core/simd/rows-inl.hpp"
#include "ddforce_plugin.h"

HWY_BEFORE_NAMESPACE();
namespace ddforce::simd::HWY_NAMESPACE {

/// Gauss's rule on both segments, with so many points on each.
template <class Real>
class PairRule {
 public:
  static constexpr std::size_t kMostNodes = 144;

  /// A point on each segment.
  struct Node {
    Real u, v, weight;
  };

  explicit PairRule(std::array<Index, 2> points) : count_(points[0] * points[1]) {
    Node* next = nodes_.data();
    for (const auto [u, first_weight] : gauss_rule(points[0])) {
      for (const auto [v, second_weight] : gauss_rule(points[1])) {
        *next++ = {static_cast<Real>(u - 0.5), static_cast<Real>(v - 0.5),
                   static_cast<Real>(first_weight * second_weight)};
      }
    }
  }

  Index size() const { return count_; }
  const Node& operator[](Index k) const { return nodes_[k]; }

 private:
  std::array<Node, kMostNodes> nodes_;
  Index count_;
};

template <class Real>
class PairPack {
 public:
  using P = Pack<Real>;

  /// The first few of `pairs`. Spare lanes repeat the last one.
  HWY_INLINE void load(std::span<const ddf_pair> pairs) {
    pairs_ = pairs.data();
    count_ = std::min(std::ssize(pairs), kLanes<Real>);
    LaneRows<Real, const double> rows;
    for (Index lane = 0; lane < kLanes<Real>; ++lane)
      rows[lane] = reinterpret_cast<const double*>(&pairs_[std::min(lane, count_ - 1)]);
    load_rows<Real, kMembers>(rows, members_.data());
  }

  Index count() const { return count_; }
  HWY_INLINE Vector<P> offset() const { return vector_at(0); }
  HWY_INLINE P softening() const { return members_[3]; }
  /// `which` is 0 for the first segment, and 1 for the second.
  HWY_INLINE Vector<P> line(Index which) const { return vector_at(4 + 6 * which); }
  HWY_INLINE Vector<P> burgers(Index which) const { return vector_at(7 + 6 * which); }

  /// Adds to the moments along one segment of each pair, from the means along it of a field, and of
  /// the field times u or v. It skips the lanes whose bit in `wanted` is clear.
  template <std::size_t kComponents>
  HWY_INLINE void add_moments(Index which, const std::array<P, kComponents>& mean,
                              const std::array<P, kComponents>& slope,
                              unsigned wanted = ~0U) const {
    std::array<P, 2 * kComponents> moments;
    for (std::size_t s = 0; s < kComponents; ++s) {
      moments[s] = hn::MulSub(splat<Real>(0.5), mean[s], slope[s]);
      moments[kComponents + s] = hn::MulAdd(splat<Real>(0.5), mean[s], slope[s]);
    }
    std::array<double, 2 * kComponents> unwanted{};
    LaneRows<Real, double> rows;
    for (Index lane = 0; lane < kLanes<Real>; ++lane) {
      const bool is_wanted = lane < count_ && (wanted >> lane & 1) != 0;
      rows[lane] = is_wanted ? pairs_[lane].moments[which] : unwanted.data();
    }
    add_to_rows<Real, 2 * kComponents>(moments.data(), rows);
  }

 private:
  static constexpr Index kMembers = offsetof(ddf_pair, moments) / sizeof(double);

  HWY_INLINE Vector<P> vector_at(Index m) const {
    return {members_[m], members_[m + 1], members_[m + 2]};
  }

  std::array<P, kMembers> members_;
  const ddf_pair* pairs_;
  Index count_;
};

}  // namespace ddforce::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
