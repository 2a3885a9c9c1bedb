#include "core/pairs/panel_plan.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pairs/panel_plan.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::panel_plans::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;
using P = Pack<double>;

HWY_INLINE Vector<P> load_row(const std::array<PanelBatch::Column, 3>& columns, Index i) {
  return {load(&columns[0][i]), load(&columns[1][i]), load(&columns[2][i])};
}

void find_singularities(const GaussOrders& orders, const PanelBatch& pairs, Singularities& found) {
  const P one = splat(1.0);
  const P well_apart = splat(orders.well_apart());
  for (Index i = 0; i < pairs.count; i += kLanes<double>) {
    const Vector<P> offset = load_row(pairs.offset, i);
    const Vector<P> t = load_row(pairs.span, i);
    const Vector<P> s = load_row(pairs.line, i);
    const P inverse_tt = one / hn::Max(dot(t, t), splat(kNoLength));
    for (Index end = 0; end < 2; ++end) {
      const Vector<P> r = splat(static_cast<double>(end)) * s - offset;
      const P place = dot(r, t) * inverse_tt;
      const Vector<P> across = r - place * t;
      store(place, &found.place[end][i]);
      store((dot(across, across) + one) * inverse_tt, &found.offset_squared[end][i]);
    }

    // Seen along the source, the target is at `side` + u `drift`, both times the source's length.
    const Vector<P> side = cross(offset, s);
    const Vector<P> drift = cross(t, s);
    const P inverse_drift = one / (dot(drift, drift) + splat(1e-100));
    const P place = hn::Neg(dot(side, drift)) * inverse_drift;
    const Vector<P> nearest = side + place * drift;
    const P along_source = dot(offset + place * t, s);
    const auto beside = hn::And(along_source > splat(0.0), along_source < dot(s, s));
    store(hn::IfThenElse(beside, place, load(&found.place[0][i])), &found.place[2][i]);
    store(hn::IfThenElse(beside, (dot(nearest, nearest) + dot(s, s)) * inverse_drift,
                         load(&found.offset_squared[0][i])),
          &found.offset_squared[2][i]);

    const Vector<P> apart = offset + offset + t - s;  // twice the way between the middles
    const P ellipse = (hn::Sqrt(dot(apart, apart)) - hn::Sqrt(dot(s, s))) * hn::Sqrt(inverse_tt);
    const P if_apart = hn::IfThenZeroElse(ellipse < well_apart, ellipse);
    store(hn::IfThenElse(dot(t, t) < splat(kNoLength), splat(1e100), if_apart),
          &found.ellipse_if_apart[i]);
  }
}

void choose_orders(const GaussOrders& orders, Index count, PanelPlan& plan) {
  const auto& [places, offsets_squared, ellipse_if_apart] = plan.singularities;
  for (Index i = 0; i < count; i += kLanes<double>) {
    const P from = load(&plan.from[i]);
    const P to = load(&plan.to[i]);
    P least = splat(std::numeric_limits<double>::max());  // sum of the distances to the ends
    P worst = from;
    for (Index k = 0; k < 3; ++k) {
      const P place = load(&places[k][i]);
      const P offset_squared = load(&offsets_squared[k][i]);
      const P sum = hn::Sqrt((from - place) * (from - place) + offset_squared) +
                    hn::Sqrt((to - place) * (to - place) + offset_squared);
      worst = hn::IfThenElse(sum < least, place, worst);
      least = hn::Min(sum, least);
    }
    const P if_apart = load(&ellipse_if_apart[i]);
    const P ellipse = hn::IfThenElse(if_apart > splat(0.0), if_apart, least / (to - from));
    P order = splat(1.0);
    for (Index n = 1; n <= GaussOrders::kMost; ++n)
      order += hn::IfThenElseZero(ellipse < splat(orders.ellipse_for(n)), splat(1.0));
    store(order, &plan.order[i]);

    // If the worst singularity is at an end, the part cut off there is a fraction of the panel such
    // that the rest needs no further cut.
    const P margin = splat(orders.grading()) * (to - from);
    store(hn::Min(hn::Max(worst, from + margin), to - margin), &plan.cut[i]);
  }
}

PlanRoutines routines() { return {find_singularities, choose_orders}; }

}  // namespace ddforce::panel_plans::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce {
namespace panel_plans {
PlanRoutines pick(int simd) { return DDF_PICK_SIMD(simd, routines)(); }
}  // namespace panel_plans

PlanRoutines pick_plan_routines(int simd) { return panel_plans::pick(simd); }

}  // namespace ddforce
#endif
