// The term `close`: a correction for the pairs of pieces that are too close for their Gauss points.
// The other terms have summed those points like any others, so each pair adds its exact integral,
// less that sum.
#include "core/geometry/near_pairs.hpp"
#include "core/model/costs.hpp"
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

class ClosePairs final : public Term {
 public:
  explicit ClosePairs(Services& services) : services_(services) {}

  Demand demand(const Job& job) const override {
    return {job.kernel.orders().reach(job.plan.orders.source),
            costs::close_pair(job.kernel.traits().pair_cost)};
  }

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    Report& report = services_.report;
    Index pairs = 0;
    const double seconds = report.time("close", [&] {
      pairs += correct(job, batch.targets, batch.ghosts, sum.along_targets);
      pairs += correct(job, batch.targets, batch.sources, sum.along_targets);
    });
    const Demand own = demand(job);
    report.choose("close_reach", Value::real((*own.reach)(1, 1)));
    report.count("close_pairs", pairs);
    report.count("work", static_cast<double>(pairs) * own.neighbour_cost);
    report.cost("close_pair", own.neighbour_cost, seconds, pairs);
  }

 private:
  /// Returns the number of pairs.
  Index correct(const Job& job, const SegmentTree& targets, const SegmentTree& sources,
                FieldRows& moments) {
    constexpr Index kLeavesInBlock = 32;
    if (sources.segments().empty()) return 0;
    const Reach reach = *demand(job).reach;
    finders_.resize(services_.team.size());
    std::atomic<Index> pairs = 0;
    job.kernel.integrate(targets.leaf_count(), kLeavesInBlock,
                         [&](Index leaf, PairIntegrator& integrator, int thread) {
                           Index found = 0;
                           const auto correct_pair = [&](Index i, Index j, Vec3 shift) {
                             integrator.add(targets.segments()[i], sources.segments()[j], shift,
                                            moments[i], job.plan.orders);
                             ++found;
                           };
                           finders_[thread].for_each_pair(job.plan.lattice, targets,
                                                          targets.leaf(leaf), sources, reach,
                                                          correct_pair);
                           pairs.fetch_add(found, std::memory_order_relaxed);
                         });
    return pairs;
  }

  Services& services_;
  std::vector<NearPairFinder> finders_;  // one for each thread
};

}  // namespace

const TermKind& close_term() {
  static const TermKind kind{.name = "close",
                             .families = {DDF_FAMILY_DIRECT, DDF_FAMILY_TREE, DDF_FAMILY_MESH},
                             .make = make_term<ClosePairs>};
  return kind;
}

}  // namespace ddforce
