#include "core/close/close_pairs.hpp"

namespace ddforce {

ClosePairs::ClosePairs(PairEngine& engine, const Lattice& lattice, const SegmentTree& targets,
                       const SegmentTree& sources, PointOrders orders, std::span<EndStress> results)
    : engine_(engine),
      lattice_(lattice),
      targets_(targets),
      sources_(sources),
      reach_(engine.orders().reach(orders.source)),
      results_(results) {
  engine.set_point_orders(orders.target, orders.source);
}

PairLoop ClosePairs::loop() const {
  if (sources_.segments().empty()) return {};
  const auto sum_leaves = [this](Index first, Index end, int thread) {
    Index pairs = 0;
    engine_.run_block(first, end, thread, [&](Index leaf, PairEngine::Worker& worker) {
      const auto correct = [&](Index i, Index j, Vec3 shift) {
        const Segment& target = targets_.segments()[i];
        const Segment& source = sources_.segments()[j];
        worker.integrator.add(target, source, shift, results_[i]);
        worker.integrator.remove_points(target, source, shift, results_[i]);
        ++pairs;
      };
      worker.finder.for_each_pair(lattice_, targets_, targets_.leaf(leaf), sources_, reach_,
                                  correct);
    });
    return pairs;
  };
  return {targets_.leaf_count(), kLeavesInBlock, sum_leaves};
}

}  // namespace ddforce
