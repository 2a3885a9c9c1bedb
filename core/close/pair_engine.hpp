// Exact integration of segment pairs on all threads.
#pragma once

#include "core/close/pair_integrator.hpp"
#include "core/geometry/near_pairs.hpp"

namespace ddforce {

class PairEngine {
 public:
  PairEngine(Services& services, const Kernel& kernel, double tolerance)
      : team_(services.team), orders_(kernel, tolerance) {
    workers_.reserve(team_.size());
    for (int thread = 0; thread < team_.size(); ++thread) {
      workers_.push_back({PairIntegrator(kernel, orders_, services.host()->simd), {}});
    }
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
    team_.for_each((count + block_size - 1) / block_size, [&](Index block, int thread) {
      Worker& worker = workers_[thread];
      worker.integrator.discard();
      const Index end = std::min(count, (block + 1) * block_size);
      for (Index item = block * block_size; item < end; ++item) work(item, worker);
      worker.integrator.finish();
    });
  }

  /// For each pair that is too close for Gauss points of these orders, replaces the sum over those
  /// points in `results` by the exact integral. Returns the number of pairs.
  Index correct_close_pairs(const Lattice& lattice, const SegmentTree& targets, Index target_order,
                            const SegmentTree& sources, Index source_order,
                            std::span<EndStress> results);

 private:
  const Team& team_;
  GaussOrders orders_;
  std::vector<Worker> workers_;
};

}  // namespace ddforce
