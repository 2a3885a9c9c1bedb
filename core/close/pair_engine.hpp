// Exact integration of segment pairs on all threads.
#pragma once

#include "core/close/pair_integrator.hpp"
#include "core/geometry/near_pairs.hpp"

namespace ddforce {

class PairEngine {
 public:
  PairEngine(Services& services, const Kernel& kernel, double tolerance)
      : team_(services.team),
        kernel_(kernel),
        simd_(services.host()->simd),
        orders_(services.tables, kernel, tolerance) {
    hire_workers();
  }
  PairEngine(const PairEngine&) = delete;
  PairEngine& operator=(const PairEngine&) = delete;

  /// One thread's tools.
  struct Worker {
    PairIntegrator integrator;
    NearPairFinder finder;
  };

  const GaussOrders& orders() const { return orders_; }

  /// Calls work(item, worker) for each item, in blocks that are each finished by one thread. Items
  /// of different blocks must not add to the same result.
  template <class Work>
  void for_each(Index count, Index block_size, const Work& work) {
    hire_workers();  // a frozen network outlasts a change in the number of threads
    team_.for_each((count + block_size - 1) / block_size, [&](Index block, int thread) {
      run_block(block * block_size, std::min(count, (block + 1) * block_size), thread, work);
    });
  }

  /// One such block, on the calling thread.
  template <class Work>
  void run_block(Index first, Index end, int thread, const Work& work) {
    Worker& worker = workers_[thread];
    worker.integrator.discard();
    for (Index item = first; item < end; ++item) work(item, worker);
    worker.integrator.finish();
  }

  void set_point_orders(Index target_order, Index source_order) {
    for (Worker& worker : workers_) worker.integrator.set_point_orders(target_order, source_order);
  }

 private:
  void hire_workers() {
    while (std::ssize(workers_) < team_.size())
      workers_.push_back({PairIntegrator(kernel_, orders_, simd_), {}});
  }

  const Team& team_;
  const Kernel& kernel_;
  int simd_;
  GaussOrders orders_;
  std::vector<Worker> workers_;
};

}  // namespace ddforce
