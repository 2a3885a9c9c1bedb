// The field of one segment along another, by quadrature: for any kernel, however the two lie.
//
// The kernel gives the source's field in closed form, and Gauss's rule integrates it along the
// target, on panels that shrink towards the places where the source comes close. Unlike the closed
// form of the double integral, this has no special cases, and loses no digits on parallel pairs.
#pragma once

#include <optional>

#include "core/pairs/panel_plan.hpp"

namespace ddforce {

/// Collects pairs, cuts them into panels, and integrates those in batches of one order. Each thread
/// has its own.
class PanelIntegrator {
 public:
  PanelIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd);

  /// By `finish`, the field of the source is added to the target's `moments`. `offset` leads from
  /// the source's start to the target's. With `less`, what the sum over so many Gauss points gives
  /// for the pair is taken out. That argument must stay the same until `finish`.
  void add(Vec3 offset, Vec3 target, Vec3 source, Vec3 burgers, double* moments,
           std::optional<PointOrders> less = {}) {
    if (norm_squared(source) < kNoLength) return;
    less_ = less;
    pairs_.push(offset, target, source, burgers, moments);
    if (pairs_.is_full()) cut_pairs();
  }

  void finish();
  /// Forgets what is pending, as after a failure.
  void discard();

 private:
  /// The part of a row of `pairs_` from u = from to u = to.
  struct Panel {
    Index row;
    double from;
    double to;
  };

  void cut_pairs();
  void plan_panels(std::span<const Panel> panels);
  void push(Index order, Index pair, Index planned);
  void integrate(Index order);
  void add_to_owners(const PanelBatch& batch) const;

  const Kernel& kernel_;
  const GaussOrders& orders_;
  PanelRoutines routines_;
  PlanRoutines planning_;
  std::optional<PointOrders> less_;

  PanelBatch pairs_;
  Singularities singularities_;  // of those
  std::vector<Panel> uncut_;
  std::vector<Panel> cut_;
  PanelPlan plan_;
  std::vector<PanelBatch> batches_;  // by order, from 1
};

}  // namespace ddforce
