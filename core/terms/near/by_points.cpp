// The near field through the kernel's sum over points.
//
// The targets of a leaf are summed together, with the points of every source that the search found
// for any of them. The kernel gives nothing for those beyond the cutoff. Close pairs are among
// them, with softened points, and are corrected one by one.
#include <bit>

#include "core/terms/near/near.hpp"

namespace ddforce::near {
namespace {

class ByPoints final : public Summer {
 public:
  explicit ByPoints(Services& services) : services_(services) {}

  Counts add(const Job& job, const Batch& batch, const SegmentTree& sources, SearchRule rule,
             const void* split, Sum& sum) override {
    constexpr Index kLeavesInBlock = 32;
    const Team& team = services_.team;
    if (split != nullptr) {
      make_source_points(team, sources.segments(), job.plan.orders.source, {}, points_);
      job.kernel.pack_points(points_, packed_);
    }
    while (std::ssize(threads_) < team.size()) threads_.emplace_back(services_.host()->simd);
    std::atomic<Index> close = 0;
    std::atomic<Index> points = 0;
    job.kernel.integrate(
        batch.targets.leaf_count(), kLeavesInBlock,
        [&](Index leaf, PairIntegrator& integrator, int thread) {
          PairSearch& search = threads_[thread].search;
          search.run(job.plan.lattice, batch.targets, leaf, sources, rule);
          for (const PairSearch::Pair pair : search.close()) {
            const auto& [neighbour, shift] = search.neighbours()[pair.neighbour()];
            const Index target = leaf * kSize + pair.target();
            integrator.correct(batch.targets.segments()[target],
                               sources.segments()[neighbour * kSize + pair.source()], shift,
                               sum.along_targets[target], job.plan.orders);
          }
          close.fetch_add(std::ssize(search.close()), std::memory_order_relaxed);
          if (split == nullptr) return;
          const Index order = job.plan.orders.target;
          const SegmentTree::Node& own = batch.targets.leaf(leaf);
          points.fetch_add(
              sum_leaf(job, split,
                       batch.target_points.subspan(own.first * order, own.count * order),
                       sum.at_points[own.first * order], threads_[thread]),
              std::memory_order_relaxed);
        });
    return {close, points,
            static_cast<double>(close) * job.kernel.traits().exact_pair_cost / 2 +
                static_cast<double>(points) * job.kernel.traits().split_pair_cost};
  }

 private:
  static constexpr Index kSize = SegmentTree::kLeafSize;

  struct Thread {
    explicit Thread(int simd) : search(simd) {}

    PairSearch search;
    std::vector<unsigned> found;  // for each neighbour, a bit for each source
    Buffer<Index> sources;
    Buffer<Vec3> targets;
  };

  /// Takes the periodic images of the sources in turn. Returns the number of pairs of points.
  Index sum_leaf(const Job& job, const void* split, std::span<const Vec3> targets, double* field,
                 Thread& own) const {
    const auto neighbours = own.search.neighbours();
    own.found.assign(neighbours.size(), 0);
    for (const auto pairs : {own.search.close(), own.search.within_cutoff()}) {
      for (const PairSearch::Pair pair : pairs) own.found[pair.neighbour()] |= 1U << pair.source();
    }
    const Index order = job.plan.orders.source;
    Index pairs = 0;
    own.sources.clear();
    for (Index k = 0; k < std::ssize(neighbours); ++k) {
      const auto& [leaf, shift] = neighbours[k];
      for (unsigned bits = own.found[k]; bits != 0; bits &= bits - 1) {
        const Index first = (leaf * kSize + std::countr_zero(bits)) * order;
        for (Index point = first; point < first + order; ++point) own.sources.push_back(point);
      }
      if (k + 1 < std::ssize(neighbours) && neighbours[k + 1].shift == shift) continue;
      own.targets.resize(targets.size());
      std::ranges::transform(targets, own.targets.begin(), [by = shift](Vec3 x) { return x - by; });
      job.kernel.sum_points(split, packed_, own.sources, own.targets, field);
      pairs += std::ssize(own.sources) * std::ssize(targets);
      own.sources.clear();
    }
    return pairs;
  }

  Services& services_;
  Buffer<ddf_point> points_;
  Buffer<std::byte> packed_;
  std::vector<Thread> threads_;
};

}  // namespace

std::unique_ptr<Summer> sum_by_points(Services& services) {
  return std::make_unique<ByPoints>(services);
}

}  // namespace ddforce::near
