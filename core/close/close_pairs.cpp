#include "core/close/close_pairs.hpp"

namespace ddforce {
namespace {

/// Not inlined, as two copies might fuse their multiplications differently.
[[gnu::noinline]] void correct_pair(PairIntegrator& integrator, const Segment& target,
                                    const Segment& source, Vec3 shift, EndStress& result) {
  integrator.add(target, source, shift, result);
  integrator.remove_points(target, source, shift, result);
}

}  // namespace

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
      for_each_pair(leaf, worker, [&](Index i, Index j, Vec3 shift) {
        correct_pair(worker.integrator, targets_.segments()[i], sources_.segments()[j], shift,
                     results_[i]);
        ++pairs;
      });
    });
    return pairs;
  };
  return {targets_.leaf_count(), kLeavesInBlock, sum_leaves};
}

std::span<EndStress> ClosePairs::list(Index first_leaf, Index end_leaf,
                                      Buffer<Listed>& pairs) const {
  struct Found {
    Index target;
    Index source;
    Vec3 shift;
  };
  std::vector<std::vector<Found>> blocks((end_leaf - first_leaf + kLeavesInBlock - 1) /
                                         kLeavesInBlock);
  engine_.for_each(end_leaf - first_leaf, kLeavesInBlock, [&](Index k, PairEngine::Worker& worker) {
    for_each_pair(first_leaf + k, worker, [&](Index i, Index j, Vec3 shift) {
      blocks[k / kLeavesInBlock].push_back({i, j, shift});
    });
  });

  const Index first_row = targets_.leaf(first_leaf).first;
  pairs.clear();
  for (std::int32_t block = 0; block < std::ssize(blocks); ++block) {
    for (const auto& [i, j, shift] : blocks[block]) {
      pairs.push_back({targets_.segments()[i], sources_.segments()[j], shift, block,
                       static_cast<std::int32_t>(i - first_row)});
    }
  }
  const SegmentTree::Node& last = targets_.leaf(end_leaf - 1);
  return results_.subspan(first_row, last.first + last.count - first_row);
}

// A result's terms are added batch by batch, so their order is the same if the blocks are.
void ClosePairs::correct(std::span<const Listed> pairs, std::span<EndStress> results) const {
  if (pairs.empty()) return;
  engine_.for_each(pairs.back().block + 1, 1, [&](Index block, PairEngine::Worker& worker) {
    auto pair = std::ranges::lower_bound(pairs, block, {}, &Listed::block);
    for (; pair != pairs.end() && pair->block == block; ++pair)
      correct_pair(worker.integrator, pair->target, pair->source, pair->shift, results[pair->row]);
  });
}

}  // namespace ddforce
