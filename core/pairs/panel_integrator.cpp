#include "core/pairs/panel_integrator.hpp"

namespace ddforce {

PanelIntegrator::PanelIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd)
    : kernel_(kernel),
      orders_(orders),
      routines_(pick_panel_routines(simd)),
      planning_(pick_plan_routines(simd)),
      batches_(GaussOrders::kMost) {}

// Each pair starts as one panel. Those that must be cut come round again as two.
void PanelIntegrator::cut_pairs() {
  planning_.find_singularities(orders_, pairs_, singularities_);
  cut_.resize(pairs_.count);
  for (Index row = 0; row < pairs_.count; ++row) cut_[row] = {row, 0, 1};
  while (!cut_.empty()) {
    std::swap(uncut_, cut_);
    cut_.clear();
    for (std::span<const Panel> rest = uncut_; !rest.empty();) {
      const std::size_t count = std::min<std::size_t>(rest.size(), PanelBatch::kRows);
      plan_panels(rest.first(count));
      rest = rest.subspan(count);
    }
  }
  if (less_) {
    routines_.remove_points(kernel_, *less_, pairs_);
    add_to_owners(pairs_);
  }
  pairs_.count = 0;
}

void PanelIntegrator::plan_panels(std::span<const Panel> panels) {
  constexpr double kNarrowest = 1e-14;  // rounding would allow no further cut
  for (Index i = 0; i < std::ssize(panels); ++i) {
    plan_.singularities.copy_row(i, singularities_, panels[i].row);
    plan_.from[i] = panels[i].from;
    plan_.to[i] = panels[i].to;
  }
  planning_.choose_orders(orders_, std::ssize(panels), plan_);
  for (Index i = 0; i < std::ssize(panels); ++i) {
    const auto [row, from, to] = panels[i];
    const auto order = static_cast<Index>(plan_.order[i]);
    if (order <= GaussOrders::kMost || to - from < kNarrowest) {
      push(std::min(order, GaussOrders::kMost), row, i);
    } else {
      cut_.push_back({row, from, plan_.cut[i]});
      cut_.push_back({row, plan_.cut[i], to});
    }
  }
}

inline void PanelIntegrator::push(Index order, Index pair, Index planned) {
  const auto of_pair = [pair](const std::array<PanelBatch::Column, 3>& columns) {
    return Vec3{columns[0][pair], columns[1][pair], columns[2][pair]};
  };
  const Vec3 target = of_pair(pairs_.span);
  PanelBatch& batch = batches_[order - 1];
  batch.map.copy_row(batch.count, plan_.map, planned);
  batch.push(of_pair(pairs_.offset) + plan_.map.centre[planned] * target, target,
             of_pair(pairs_.line), of_pair(pairs_.burgers), pairs_.owners[pair]);
  if (batch.is_full()) integrate(order);
}

void PanelIntegrator::integrate(Index order) {
  PanelBatch& batch = batches_[order - 1];
  routines_.integrate_exactly(kernel_, order, batch);
  add_to_owners(batch);
  batch.count = 0;
}

void PanelIntegrator::add_to_owners(const PanelBatch& batch) const {
  with_components(kernel_.components(), [&batch](auto components) {
    for (Index i = 0; i < batch.count; ++i) {
      double* moments = batch.owners[i];
      for (Index s = 0; s < components; ++s) {
        moments[s] += batch.total[s][i] - batch.moment[s][i];
        moments[components + s] += batch.moment[s][i];
      }
    }
  });
}

void PanelIntegrator::finish() {
  if (pairs_.count > 0) cut_pairs();
  for (Index order = 1; order <= GaussOrders::kMost; ++order) {
    if (batches_[order - 1].count > 0) integrate(order);
  }
}

void PanelIntegrator::discard() {
  pairs_.count = 0;
  for (PanelBatch& batch : batches_) batch.count = 0;
}

}  // namespace ddforce
