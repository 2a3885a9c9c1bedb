#include "core/pairs/pair_integrator.hpp"

namespace ddforce {

struct PairIntegrator::Pair {
  /// The source's field is singular at the complex places `place` +- i sqrt(offset_squared) of the
  /// target, which runs from 0 to 1.
  struct Singularity {
    double place;
    double offset_squared;

    double distance_to(double u) const { return std::sqrt(square(u - place) + offset_squared); }
  };

  Vec3 offset;  // from the source's start to the target's
  const Segment& target;
  const Segment& source;
  double* moments;
  std::array<Singularity, 3> singularities;

  /// There is one for each end of the source, and one where the target passes the source's side.
  /// The core, of radius one, keeps all of them off the real line.
  void find_singularities() {
    const Vec3 t = target.line;
    const Vec3 s = source.line;
    const double inverse_tt = 1 / norm_squared(t);
    for (Index end = 0; end < 2; ++end) {
      const Vec3 r = end == 0 ? -offset : s - offset;
      const double place = dot(r, t) * inverse_tt;
      singularities[end] = {place, (norm_squared(r - place * t) + 1) * inverse_tt};
    }
    // Seen along the source, the target is at `side` + u `drift`, both times the source's length.
    const Vec3 side = cross(offset, s);
    const Vec3 drift = cross(t, s);
    const double inverse_drift = 1 / (norm_squared(drift) + 1e-100);
    const double place = -dot(side, drift) * inverse_drift;
    const double along_source = dot(offset + place * t, s);
    const bool beside = along_source > 0 && along_source < norm_squared(s);
    const double offset_squared =
        (norm_squared(side + place * drift) + norm_squared(s)) * inverse_drift;
    singularities[2] = beside ? Singularity{place, offset_squared} : singularities[0];
  }
};

PairIntegrator::PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd)
    : kernel_(kernel),
      orders_(orders),
      well_apart_order_(std::min(orders.order_for(1.3), GaussOrders::kMost)),
      routines_(pick_panel_routines(simd)),
      batches_(GaussOrders::kMost + 1) {}

void PairIntegrator::add(const Segment& target, const Segment& source, Vec3 shift,
                         double* moments) {
  if (norm_squared(source.line) < kNoLength) return;
  Pair pair{target.start - shift - source.start, target, source, moments, {}};
  if (norm_squared(target.line) < kNoLength) return push(1, pair, 0, 1);
  // Most pairs are far enough apart for the sphere around the source to stand for it.
  const double apart = norm(pair.offset + 0.5 * (target.line - source.line));
  const Index order = orders_.order_for((2 * apart - norm(source.line)) / norm(target.line));
  if (order <= well_apart_order_) return push(order, pair, 0, 1);
  pair.find_singularities();
  add_panels(pair, 0, 1);
}

void PairIntegrator::add_panels(const Pair& pair, double from, double to) {
  const double width = to - from;
  std::array<double, 3> sums{};
  for (Index k = 0; k < 3; ++k) {
    sums[k] = pair.singularities[k].distance_to(from) + pair.singularities[k].distance_to(to);
  }
  const double least = std::min(std::min(sums[0], sums[1]), sums[2]);
  const Index order = orders_.order_for(least / width);
  if (order <= GaussOrders::kMost || width < 1e-14) {
    return push(std::min(order, GaussOrders::kMost), pair, from, to);
  }
  // Cut at the worst singularity. If that is at an end, the part cut off there is a fraction of the
  // panel such that the rest needs no further cut.
  const double place = pair.singularities[std::ranges::find(sums, least) - sums.begin()].place;
  const double margin = orders_.grading() * width;
  const double cut = std::clamp(place, from + margin, to - margin);
  add_panels(pair, from, cut);
  add_panels(pair, cut, to);
}

void PairIntegrator::remove_points(const Segment& target, const Segment& source, Vec3 shift,
                                   PointOrders orders, double* moments) {
  point_orders_ = orders;
  if (norm_squared(source.line) < kNoLength) return;
  push(kPoints, {target.start - shift - source.start, target, source, moments, {}}, 0, 1);
}

inline void PairIntegrator::push(Index kind, const Pair& pair, double from, double to) {
  PanelBatch& batch = batches_[kind];
  const auto put = [row = batch.count](std::array<PanelBatch::Column, 3>& columns, Vec3 v) {
    columns[0][row] = v.x;
    columns[1][row] = v.y;
    columns[2][row] = v.z;
  };
  put(batch.offset, pair.offset + from * pair.target.line);
  put(batch.span, (to - from) * pair.target.line);
  put(batch.line, pair.source.line);
  put(batch.burgers, pair.source.burgers);
  batch.owners[batch.count] = {pair.moments, from, to - from};
  if (++batch.count == PanelBatch::kRows) flush(kind);
}

void PairIntegrator::flush(Index kind) {
  PanelBatch& batch = batches_[kind];
  if (kind == kPoints) {
    routines_.remove_points(kernel_, point_orders_, batch);
  } else {
    routines_.integrate_exactly(kernel_, kind, batch);
  }
  with_components(kernel_.components(), [&batch](auto components) {
    for (Index i = 0; i < batch.count; ++i) {
      const auto [moments, from, width] = batch.owners[i];
      for (Index s = 0; s < components; ++s) {
        const double total = width * batch.total[s][i];
        const double moment = from * total + width * width * batch.moment[s][i];
        moments[s] += total - moment;
        moments[components + s] += moment;
      }
    }
  });
  batch.count = 0;
}

void PairIntegrator::finish() {
  for (Index kind = 0; kind < std::ssize(batches_); ++kind) {
    if (batches_[kind].count > 0) flush(kind);
  }
}

void PairIntegrator::discard() {
  for (PanelBatch& batch : batches_) batch.count = 0;
}

}  // namespace ddforce
