#include "core/pairs/panel_batch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pairs/panel_batch.cpp"
#include <hwy/foreach_target.h>
// That must come first.
#include <hwy/contrib/math/math-inl.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::panels::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;
using P = Pack<double>;
using Column = PanelBatch::Column;
constexpr Index kRows = PanelBatch::kRows;

template <std::size_t Count>
double* reals(std::array<Column, Count>& columns) {
  return reinterpret_cast<double*>(&columns);
}

/// One point on the panel and one on the source, for every row.
struct Sample {
  /// Starts the batch's sums at zero.
  Sample(const Kernel& kernel, PanelBatch& batch) : components(kernel.components()) {
    for (Index s = 0; s < components; ++s) batch.total[s] = batch.moment[s] = field[s] = {};
  }

  alignas(64) std::array<Column, 3> separation;
  std::array<Column, DDF_MAX_COMPONENTS> field;
  Index components;

  /// `on_target` is counted from each row's centre.
  ddf_columns place(PanelBatch& batch, const Column& on_target, double on_source) {
    for (Index axis = 0; axis < 3; ++axis) {
      for (Index i = 0; i < kRows; i += kLanes<double>) {
        store(load(&batch.offset[axis][i]) + load(&on_target[i]) * load(&batch.span[axis][i]) -
                  splat(on_source) * load(&batch.line[axis][i]),
              &separation[axis][i]);
      }
    }
    return {batch.count,          kRows,       reals(separation), reals(batch.line),
            reals(batch.burgers), reals(field)};
  }

  HWY_INLINE void add_to(PanelBatch& batch, Index i, P weight, P u) const {
    for (Index s = 0; s < components; ++s) {
      const P part = weight * load(&field[s][i]);
      store(load(&batch.total[s][i]) + part, &batch.total[s][i]);
      store(load(&batch.moment[s][i]) + u * part, &batch.moment[s][i]);
    }
  }
};

void integrate_exactly(const Kernel& kernel, Index order, PanelBatch& batch) {
  Sample sample(kernel, batch);
  const PanelMap& map = batch.map;
  alignas(64) Column from_centre{};
  alignas(64) Column slope{};  // of u, along the rule
  for (const auto [place, weight] : gauss_rule(order)) {
    for (Index i = 0; i < batch.count; i += kLanes<double>) {
      const P x = load(&map.low[i]) + splat(place) * load(&map.width[i]);
      const P half_scale = splat(0.5) * load(&map.scale[i]);
      const auto is_plain = half_scale == splat(0.0);
      const P rising =
          hn::AllTrue(Tag<double>{}, is_plain) ? splat(1.0) : hn::Exp(Tag<double>{}, x);
      const P falling = splat(1.0) / rising;
      store(hn::IfThenElse(is_plain, x, half_scale * (rising - falling)), &from_centre[i]);
      store(load(&map.width[i]) *
                hn::IfThenElse(is_plain, splat(1.0), half_scale * (rising + falling)),
            &slope[i]);
    }
    kernel.segment_field(sample.place(batch, from_centre, 0));
    for (Index i = 0; i < batch.count; i += kLanes<double>) {
      sample.add_to(batch, i, splat(weight) * load(&slope[i]),
                    load(&map.centre[i]) + load(&from_centre[i]));
    }
  }
}

void remove_points(const Kernel& kernel, PointOrders orders, PanelBatch& batch) {
  Sample sample(kernel, batch);
  const P fraction_squared = splat(square(softening_fraction(orders.source)));
  for (const QuadratureNode& target : gauss_rule(orders.target)) {
    alignas(64) Column on_target;
    on_target.fill(target.place);
    for (const QuadratureNode& source : gauss_rule(orders.source)) {
      const ddf_columns items = sample.place(batch, on_target, source.place);
      kernel.point_field(items);
      for (Index i = 0; i < batch.count; i += kLanes<double>) {
        const auto r = load_vector(items.separation + i, kRows);
        const auto line = load_vector(items.line + i, kRows);
        const P soft =
            hn::Min(splat(1.0), dot(r, r) / (fraction_squared * dot(line, line) + splat(1e-30)));
        sample.add_to(batch, i, splat(-target.weight * source.weight) * soft * soft,
                      splat(target.place));
      }
    }
  }
}

PanelRoutines routines() { return {integrate_exactly, remove_points}; }

}  // namespace ddforce::panels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce {
namespace panels {
PanelRoutines pick(int simd) { return DDF_PICK_SIMD(simd, routines)(); }
}  // namespace panels

PanelRoutines pick_panel_routines(int simd) { return panels::pick(simd); }

}  // namespace ddforce
#endif
