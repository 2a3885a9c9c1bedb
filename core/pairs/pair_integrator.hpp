// The field of one segment along another, however the two lie.
//
// The kernel gives the source's field in closed form, and Gauss's rule integrates it along the
// target, on panels that shrink towards the places where the source comes close. Unlike the closed
// form of the double integral, this has no special cases, and loses no digits on parallel pairs.
#pragma once

#include "core/pairs/gauss_orders.hpp"
#include "core/pairs/panel_batch.hpp"

namespace ddforce {

/// Collects pairs and integrates them in batches. Each thread has its own.
class PairIntegrator {
 public:
  PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd);

  /// By `finish`, the field of the source moved by `shift` is added to the target's `moments`.
  void add(const Segment& target, const Segment& source, Vec3 shift, double* moments);

  /// Likewise takes out what the sum over so many Gauss points gives for the pair. The orders must
  /// stay the same until `finish`.
  void remove_points(const Segment& target, const Segment& source, Vec3 shift, PointOrders orders,
                     double* moments);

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
  PointOrders point_orders_;
  std::vector<PanelBatch> batches_;
};

}  // namespace ddforce
