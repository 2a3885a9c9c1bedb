#include "core/pairs/panel_plan.hpp"

#include "core/model/errors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pairs/panel_plan.cpp"
#include <hwy/foreach_target.h>
// That must come first.
#include <hwy/contrib/math/math-inl.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pairs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::panel_plans::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;
using P = Pack<double>;

/// The complex number place + i sqrt(offset_squared).
template <class Q>
struct Singularity {
  Q place, offset_squared;

  /// The sum of its distances from the ends of a panel.
  HWY_INLINE Q path(Q from, Q to) const {
    return hn::Sqrt((from - place) * (from - place) + offset_squared) +
           hn::Sqrt((to - place) * (to - place) + offset_squared);
  }
};

/// Of the source s along the target t, whose start is at `offset` from the source's.
template <class Real, class Q = Pack<Real>>
HWY_INLINE std::array<Singularity<Q>, 3> singularities(const Vector<Q>& offset, const Vector<Q>& t,
                                                       const Vector<Q>& s, Q core_squared) {
  const Q tiny = splat<Real>(kNoLength);
  const Q inverse_tt = splat<Real>(1) / hn::Max(dot(t, t), tiny);
  const auto at_end = [&](const Vector<Q>& r) HWY_ATTR -> Singularity<Q> {
    const Q place = hn::Neg(dot(r, t)) * inverse_tt;
    const Vector<Q> across = r + place * t;
    return {place, (dot(across, across) + core_squared) * inverse_tt};
  };
  const Singularity<Q> start = at_end(offset);

  // Seen along the source, the target is at `side` + u `drift`, both times the source's length.
  const Vector<Q> side = cross(offset, s);
  const Vector<Q> drift = cross(t, s);
  const Q inverse_drift = splat<Real>(1) / (dot(drift, drift) + tiny);
  const Q place = hn::Neg(dot(side, drift)) * inverse_drift;
  const Vector<Q> nearest = side + place * drift;
  const Q along_source = dot(offset + place * t, s);
  const auto beside = hn::And(hn::And(along_source > splat<Real>(0), along_source < dot(s, s)),
                              dot(drift, drift) > tiny);
  const Q passing = (dot(nearest, nearest) + core_squared * dot(s, s)) * inverse_drift;
  return {start,
          at_end(offset - s),
          {hn::IfThenElse(beside, place, start.place),
           hn::IfThenElse(beside, passing, start.offset_squared)}};
}

template <class Real, class Q = Pack<Real>>
HWY_INLINE Q order_for(const GaussOrders& orders, Q ellipse) {
  Q order = splat<Real>(1);
  for (Index n = 1; n <= GaussOrders::kMost; ++n) {
    order += hn::IfThenZeroElse(ellipse >= splat(static_cast<Real>(orders.ellipse_for(n))),
                                splat<Real>(1));
  }
  return order;
}

HWY_INLINE Vector<P> load_row(const std::array<PanelBatch::Column, 3>& columns, Index i) {
  return {load(&columns[0][i]), load(&columns[1][i]), load(&columns[2][i])};
}

void find_singularities(const GaussOrders& orders, const PanelBatch& pairs, Singularities& found) {
  for (Index i = 0; i < pairs.count; i += kLanes<double>) {
    const Vector<P> offset = load_row(pairs.offset, i);
    const Vector<P> t = load_row(pairs.span, i);
    const Vector<P> s = load_row(pairs.line, i);
    const auto all = singularities<double>(offset, t, s, splat(1.0));
    for (Index k = 0; k < 3; ++k) {
      store(all[k].place, &found.place[k][i]);
      store(all[k].offset_squared, &found.offset_squared[k][i]);
    }

    const Vector<P> apart = offset + offset + t - s;  // twice the way between the middles
    const P ellipse = (hn::Sqrt(dot(apart, apart)) - hn::Sqrt(dot(s, s))) * inverse_sqrt(dot(t, t));
    const P if_apart = hn::IfThenZeroElse(ellipse < splat(orders.well_apart()), ellipse);
    store(hn::IfThenElse(dot(t, t) < splat(kNoLength), splat(1e100), if_apart),
          &found.ellipse_if_apart[i]);
  }
}

HWY_INLINE P asinh(P x) {
  return hn::CopySign(hn::Log(Tag<double>{}, hn::Abs(x) + hn::Sqrt(x * x + splat(1.0))), x);
}

/// A panel in the variable x of u = centre + scale sinh(x).
struct Stretched {
  P scale, low, high, ellipse;

  /// A singularity at z goes to asinh(z), and to its mirror image beyond the height of pi / 2. The
  /// heights that are taken here are lower, as a crystal is singular nearer to the real line.
  HWY_INLINE void fit(const std::array<Singularity<P>, 3>& all, const Singularity<P>& worst, P from,
                      P to) {
    const P one = splat(1.0);
    scale = hn::Sqrt(worst.offset_squared);
    const P zoom = one / scale;
    low = asinh((from - worst.place) * zoom);
    high = asinh((to - worst.place) * zoom);
    // The sinh itself grows as fast as a function that is singular this far above one end.
    P least = Singularity<P>{high, splat(square(1.3))}.path(low, high);
    for (const auto& [place, offset_squared] : all) {
      const P x = (place - worst.place) * zoom;
      const P y_squared = offset_squared * zoom * zoom;
      const P real = asinh(hn::CopySign(hn::Sqrt(x * x + hn::ZeroIfNegative(y_squared - one)), x));
      const Singularity<P> direct{real, y_squared / hn::Max(x * x + y_squared, one)};
      const Singularity<P> mirrored{hn::Neg(real), splat(square(1.5))};
      least = hn::Min(least, hn::Min(direct.path(low, high), mirrored.path(low, high)));
    }
    ellipse = least / (high - low);
  }
};

void choose_orders(const GaussOrders& orders, Index count, PanelPlan& plan) {
  constexpr double kFewPoints = 3;      // a change of variable would save none of these
  constexpr double kWidestStretch = 9;  // beyond which the growth of the sinh takes over
  const auto& [places, offsets_squared, ellipse_if_apart] = plan.singularities;
  for (Index i = 0; i < count; i += kLanes<double>) {
    const P from = load(&plan.from[i]);
    const P to = load(&plan.to[i]);
    std::array<Singularity<P>, 3> all;
    P least = splat(std::numeric_limits<double>::max());
    Singularity<P> worst{from, splat(1.0)};
    for (Index k = 0; k < 3; ++k) {
      all[k].place = load(&places[k][i]);
      all[k].offset_squared = load(&offsets_squared[k][i]);
      const P path = all[k].path(from, to);
      worst.place = hn::IfThenElse(path < least, all[k].place, worst.place);
      worst.offset_squared =
          hn::IfThenElse(path < least, all[k].offset_squared, worst.offset_squared);
      least = hn::Min(path, least);
    }
    const P if_apart = load(&ellipse_if_apart[i]);
    const P plain = order_for<double>(
        orders, hn::IfThenElse(if_apart > splat(0.0), if_apart, least / (to - from)));

    Stretched x{from, from, from, splat(0.0)};
    if (!hn::AllTrue(Tag<double>{}, plain <= splat(kFewPoints))) x.fit(all, worst, from, to);
    const P stretched = order_for<double>(orders, x.ellipse);
    const auto stretches = hn::And(hn::And(stretched<plain, plain> splat(kFewPoints)),
                                   x.high - x.low < splat(kWidestStretch));
    store(hn::IfThenElse(stretches, stretched, plain), &plan.order[i]);
    store(hn::IfThenElse(stretches, worst.place, from), &plan.map.centre[i]);
    store(hn::IfThenElseZero(stretches, x.scale), &plan.map.scale[i]);
    store(hn::IfThenElseZero(stretches, x.low), &plan.map.low[i]);
    store(hn::IfThenElse(stretches, x.high - x.low, to - from), &plan.map.width[i]);

    // If the worst singularity is at an end, the part cut off there is a fraction of the panel such
    // that the rest needs no further cut.
    const P margin = splat(orders.grading()) * (to - from);
    store(hn::Min(hn::Max(worst.place, from + margin), to - margin), &plan.cut[i]);
  }
}

// Single precision will do, once each pair is scaled to a size of one.
void count_points(const GaussOrders& orders, std::span<const ddf_pair> pairs, float* first,
                  float* second) {
  using Q = Pack<float>;
  const Q zero = splat(0.0F);
  const Q one = splat(1.0F);
  PairPack<float> pack;
  for (Index i = 0; i < std::ssize(pairs); i += kLanes<float>) {
    pack.load(pairs.subspan(i));
    const Q core =
        inverse_sqrt(dot(pack.offset(), pack.offset()) + dot(pack.line(0), pack.line(0)) +
                     dot(pack.line(1), pack.line(1)) + one);
    const auto points_on = [&](const Vector<Q>& middles, const Vector<Q>& t,
                               const Vector<Q>& s) HWY_ATTR {
      const auto all = singularities<float>(middles + splat(0.5F) * (s - t), t, s, core * core);
      return order_for<float>(
          orders,
          hn::Min(hn::Min(all[0].path(zero, one), all[1].path(zero, one)), all[2].path(zero, one)) -
              splat(static_cast<float>(errors::kEllipseMarginOfPairs)));
    };
    const std::array lines{core * pack.line(0), core * pack.line(1)};
    store(points_on(core * pack.offset(), lines[0], lines[1]), first + i);
    store(points_on(hn::Neg(core) * pack.offset(), lines[1], lines[0]), second + i);
  }
}

PlanRoutines routines() { return {find_singularities, choose_orders, count_points}; }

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
