// A kernel for whole segments: the plugin's, with the means to integrate it exactly over pairs of
// segments, on all threads.
#pragma once

#include <deque>

#include "core/model/errors.hpp"
#include "core/pairs/pair_integrator.hpp"

namespace ddforce {

class SegmentKernel : public Kernel {
 public:
  /// Of the kernel plugin that the options ask for. Collective.
  SegmentKernel(Services& services, const ddf_field& field, const ErrorBudget& budget)
      : Kernel(services, services.registry.chosen_kernel(), field, budget.kernel),
        team_(services.team),
        simd_(services.host()->simd),
        budget_(budget),
        orders_(services, *this, budget.quadrature) {}

  const ErrorBudget& budget() const { return budget_; }
  const GaussOrders& orders() const { return orders_; }

  /// Calls work(item, integrator, thread) for each item, and finishes the integrator after each
  /// block of items. Items of different blocks must not add to the same result.
  template <class Work>
  void integrate(Index count, Index block_size, const Work& work) {
    // A frozen network outlasts a change in the number of threads.
    while (std::ssize(integrators_) < team_.size())
      integrators_.emplace_back(*this, orders_, simd_);
    team_.for_blocks(count, block_size, [&](Index first, Index end, int thread) {
      PairIntegrator& integrator = integrators_[thread];
      integrator.discard();
      for (Index item = first; item < end; ++item) work(item, integrator, thread);
      integrator.finish();
    });
  }

 private:
  const Team& team_;
  int simd_;
  ErrorBudget budget_;
  GaussOrders orders_;
  std::deque<PairIntegrator> integrators_;
};

}  // namespace ddforce
