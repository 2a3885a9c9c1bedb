#include "core/pairs/pair_integrator.hpp"

namespace ddforce {

PairIntegrator::PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd)
    : kernel_(kernel),
      orders_(orders),
      routines_(pick_panel_routines(simd)),
      planning_(pick_plan_routines(simd)),
      batches_(GaussOrders::kMost) {}

// Each pair starts as one panel. Those that must be cut come round again as two.
void PairIntegrator::cut_pairs() {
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

void PairIntegrator::plan_panels(std::span<const Panel> panels) {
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
      push(std::min(order, GaussOrders::kMost), panels[i]);
    } else {
      cut_.push_back({row, from, plan_.cut[i]});
      cut_.push_back({row, plan_.cut[i], to});
    }
  }
}

inline void PairIntegrator::push(Index order, const Panel& panel) {
  const auto [row, from, to] = panel;
  const auto of_pair = [row = row](const std::array<PanelBatch::Column, 3>& columns) {
    return Vec3{columns[0][row], columns[1][row], columns[2][row]};
  };
  const Vec3 target = of_pair(pairs_.span);
  PanelBatch& batch = batches_[order - 1];
  batch.push(of_pair(pairs_.offset) + from * target, (to - from) * target, of_pair(pairs_.line),
             of_pair(pairs_.burgers), {pairs_.owners[row].moments, from, to - from});
  if (batch.is_full()) integrate(order);
}

void PairIntegrator::integrate(Index order) {
  PanelBatch& batch = batches_[order - 1];
  routines_.integrate_exactly(kernel_, order, batch);
  add_to_owners(batch);
  batch.count = 0;
}

void PairIntegrator::add_to_owners(const PanelBatch& batch) const {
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
}

void PairIntegrator::finish() {
  if (pairs_.count > 0) cut_pairs();
  for (Index order = 1; order <= GaussOrders::kMost; ++order) {
    if (batches_[order - 1].count > 0) integrate(order);
  }
}

void PairIntegrator::discard() {
  pairs_.count = 0;
  for (PanelBatch& batch : batches_) batch.count = 0;
}

}  // namespace ddforce
