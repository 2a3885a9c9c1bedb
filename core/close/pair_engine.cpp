#include "core/close/pair_engine.hpp"

#include <atomic>

namespace ddforce {

Index PairEngine::correct_close_pairs(const Lattice& lattice, const SegmentTree& targets,
                                      Index target_order, const SegmentTree& sources,
                                      Index source_order, std::span<EndStress> results) {
  if (sources.segments().empty()) return 0;
  const Reach reach = orders_.reach(source_order);
  for (Worker& worker : workers_) worker.integrator.set_point_orders(target_order, source_order);
  std::atomic<Index> pairs = 0;
  for_each(targets.leaf_count(), 32, [&](Index leaf, Worker& worker) {
    Index found = 0;
    worker.finder.for_each_pair(
        lattice, targets, targets.leaf(leaf), sources, reach, [&](Index i, Index j, Vec3 shift) {
          const Segment& target = targets.segments()[i];
          worker.integrator.add(target, sources.segments()[j], shift, results[i]);
          worker.integrator.remove_points(target, sources.segments()[j], shift, results[i]);
          ++found;
        });
    pairs.fetch_add(found, std::memory_order_relaxed);
  });
  return pairs;
}

}  // namespace ddforce
