// The stress of one segment along another, however the two lie.
//
// The kernel gives the source's stress in closed form, and Gauss's rule integrates it along the
// target, on panels that shrink towards the places where the source comes close. Unlike the closed
// form of the double integral, this has no special cases, and loses no digits on parallel pairs.
#pragma once

#include "core/close/gauss_orders.hpp"
#include "core/close/panel_batch.hpp"

namespace ddforce {

/// Collects pairs and integrates them in batches. Each thread has its own.
class PairIntegrator {
 public:
  PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd);

  /// By `finish`, the stress of the source moved by `shift` is added to `result`.
  void add(const Segment& target, const Segment& source, Vec3 shift, EndStress& result);

  /// Likewise takes out what the sum over Gauss points of the given orders gives for the pair.
  void set_point_orders(Index target_order, Index source_order);
  void remove_points(const Segment& target, const Segment& source, Vec3 shift, EndStress& result);

  void finish();
  /// Forgets what is pending, as after a failure.
  void discard();

 private:
  struct Pair;
  static constexpr double kNoLength = 1e-30;  // squared
  static constexpr Index kPoints = 0;         // the batch of remove_points; the others go by order

  void add_panels(const Pair& pair, double from, double to);
  void push(Index kind, const Pair& pair, double from, double to);
  void flush(Index kind);

  const Kernel& kernel_;
  const GaussOrders& orders_;
  Index well_apart_order_;
  PanelRoutines routines_;
  Index target_order_ = 1;
  Index source_order_ = 1;
  std::vector<PanelBatch> batches_;
};

}  // namespace ddforce
