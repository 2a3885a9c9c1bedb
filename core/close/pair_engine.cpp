#include "core/close/pair_engine.hpp"

namespace ddforce {

PairLoop PairEngine::close_pairs(const Lattice& lattice, const SegmentTree& targets,
                                 Index target_order, const SegmentTree& sources, Index source_order,
                                 std::span<EndStress> results) {
  if (sources.segments().empty()) return {};
  const Reach reach = orders_.reach(source_order);
  const auto correct_leaf = [&lattice, &targets, &sources, reach, results](Index leaf,
                                                                           Worker& worker) {
    Index pairs = 0;
    worker.finder.for_each_pair(
        lattice, targets, targets.leaf(leaf), sources, reach, [&](Index i, Index j, Vec3 shift) {
          const Segment& target = targets.segments()[i];
          worker.integrator.add(target, sources.segments()[j], shift, results[i]);
          worker.integrator.remove_points(target, sources.segments()[j], shift, results[i]);
          ++pairs;
        });
    return pairs;
  };
  return {targets.leaf_count(), 32, [=, this](Index first, Index end, int thread) {
            workers_[thread].integrator.set_point_orders(target_order, source_order);
            Index pairs = 0;
            run_block(first, end, thread,
                      [&](Index leaf, Worker& worker) { pairs += correct_leaf(leaf, worker); });
            return pairs;
          }};
}

}  // namespace ddforce
