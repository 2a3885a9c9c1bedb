// Decides, a vector of pairs at a time, how many Gauss points each needs and where to cut it.
//
// Let u run from 0 to 1 along the target. As a function of u, the source's field is singular at
// three pairs of complex places: one for each end of the source, and one where the target passes
// the source's side. The core, of radius one, keeps all of them off the real line. The nearest sets
// the ellipse of a panel, and so its order (gauss_orders.hpp).
//
// Where segments touch, that singularity is a core radius from the panel, and no order would do.
// But in the variable x of u = place + offset sinh(x) it is a distance of order one away, and the
// panel is only as long as the logarithm of its length. A panel that neither variable can serve is
// cut in two.
#pragma once

#include "core/pairs/gauss_orders.hpp"
#include "core/pairs/panel_batch.hpp"

namespace ddforce {

/// A segment of less than this squared length is a point.
constexpr double kNoLength = 1e-30;

/// For each row, the places `place` +- i sqrt(offset_squared).
struct Singularities {
  alignas(64) std::array<PanelBatch::Column, 3> place{};
  std::array<PanelBatch::Column, 3> offset_squared{};
  /// Most pairs are far enough apart for the sphere around the source to stand for it. For those,
  /// the ellipse that it leaves free; for the others, zero.
  PanelBatch::Column ellipse_if_apart{};

  void copy_row(Index to, const Singularities& other, Index from) {
    for (Index k = 0; k < 3; ++k) {
      place[k][to] = other.place[k][from];
      offset_squared[k][to] = other.offset_squared[k][from];
    }
    ellipse_if_apart[to] = other.ellipse_if_apart[from];
  }
};

/// Panels that wait for their orders.
struct PanelPlan {
  // In:
  Singularities singularities;
  PanelBatch::Column from{};
  PanelBatch::Column to{};
  // Out:
  PanelBatch::Column order{};  ///< more than GaussOrders::kMost if the panel must be cut,
  PanelBatch::Column cut{};    ///< and then where
  PanelMap map;
};

struct PlanRoutines {
  /// Each row of `pairs` is a whole target.
  void (*find_singularities)(const GaussOrders& orders, const PanelBatch& pairs,
                             Singularities& found);
  void (*choose_orders)(const GaussOrders& orders, Index count, PanelPlan& plan);
  /// The Gauss points that the first and the second of each pair need, if both are to be points.
  /// More than GaussOrders::kMost means that none will do. It may write 16 rows past the end.
  void (*count_points)(const GaussOrders& orders, std::span<const ddf_pair> pairs, float* first,
                       float* second);
};

PlanRoutines pick_plan_routines(int simd);

}  // namespace ddforce
