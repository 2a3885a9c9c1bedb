// The exact field of each of two segments along the other. All pairs take this way: those that a
// search finds, those of a frozen network, and those that a host lists.
//
// Pairs are collected, classified a vector at a time, and each is done in the cheapest of three
// ways that meets the tolerance:
//   - Gauss's rule on both segments, if they are far enough apart for a few points;
//   - the kernel's closed form, if it has one that suits the pair;
//   - quadrature on panels, for one segment and then for the other (panel_integrator.hpp).
// The first two serve both segments at once.
#pragma once

#include "core/pairs/pair_list.hpp"
#include "core/pairs/panel_integrator.hpp"

namespace ddforce {

/// Each thread has its own. It cannot be moved, as pairs point into it.
class PairIntegrator {
 public:
  PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd);
  PairIntegrator(const PairIntegrator&) = delete;
  PairIntegrator& operator=(const PairIntegrator&) = delete;

  /// By `finish`, the field of the second, moved by `shift`, is added to the moments `on_first`,
  /// and that of the first to `on_second`. Either may be NULL.
  void add(const Segment& first, const Segment& second, Vec3 shift, double* on_first,
           double* on_second = nullptr) {
    const bool is_itself = &first == &second && shift == Vec3{};
    ddf_pair& pair = (is_itself ? selves_ : pending_).append();
    describe_pair(first, second, shift, pair);
    pair.moments[0] = on_first != nullptr ? on_first : spare_.data();
    pair.moments[1] = on_second != nullptr ? on_second : spare_.data();
    if (pending_.is_full()) classify();
    if (selves_.is_full()) integrate_closely(selves_);
  }

  /// Adds the source's field to the target's moments, less what so many softened Gauss points give.
  /// It cannot be mixed with `add` before `finish`.
  void correct(const Segment& target, const Segment& source, Vec3 shift, double* moments,
               PointOrders less) {
    panels_.add(target.start - shift - source.start, target.line, source.line, source.burgers,
                moments, less);
  }

  void finish();
  /// Forgets what is pending, as after a failure.
  void discard();

 private:
  using Points = std::array<Index, 2>;

  void classify();
  void add_by_points(const ddf_pair& pair, Points points);
  void integrate_closely(PairList& list);
  void add_by_panels(const ddf_pair& pair);

  const Kernel& kernel_;
  const GaussOrders& orders_;
  PlanRoutines planning_;
  Index most_point_pairs_;  // beyond which Gauss's rule on both segments costs more than the others

  PairList pending_;
  /// At [first's points - 1][second's - 1], made when they are first needed.
  std::array<std::array<std::unique_ptr<PairList>, GaussOrders::kMost>, GaussOrders::kMost>
      by_points_;
  std::vector<Points> used_points_;
  PairList close_;
  PairList selves_;  // segments with themselves, which need no classifying
  PanelIntegrator panels_;
  SpareMoments spare_{};
};

}  // namespace ddforce
