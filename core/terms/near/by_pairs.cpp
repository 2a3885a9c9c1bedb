// The near field between segments, pair by pair.
//
// Whatever is not an exact integral goes through one list, to the kernel's sum over the Gauss
// points of both segments. A pair's softening tells what is wanted of it:
//
//   within the cutoff     none, which gives K less its long-range part;
//   close, with a mesh    an infinite one, which masks K and leaves minus the long-range part;
//   close, with a tree    that of the tree's points, and the source is negated.
#include "core/pairs/outbox.hpp"
#include "core/terms/near/near.hpp"

namespace ddforce::near {
namespace {

constexpr Index kLeaf = SegmentTree::kLeafSize;

struct Scratch {
  explicit Scratch(int simd) : search(simd) {}

  PairSearch search;
  std::vector<double*> neighbour_rows;  // NULL until a pair needs them
  PairList list;
  SpareMoments spare{};
};

/// One thread's work on one stretch of the targets.
struct StretchSum {
  const Job& job;
  const SegmentTree& targets;
  const SegmentTree& sources;
  const SearchRule& rule;
  const void* split;
  FieldRows& moments;
  Outboxes& outboxes;
  Outboxes::Stretch stretch;
  PairIntegrator& integrator;
  Scratch& scratch;

  /// A pair as the search found it.
  struct Found {
    const Segment& first;
    const Segment& second;
    Vec3 shift;
    double* on_first;
    double* on_second;  ///< NULL if the pair acts one way
  };

  Counts run(const Team& team) const {
    Index close = 0;
    Index within_cutoff = 0;
    scratch.list.take();
    for (Index leaf = stretch.first; leaf < stretch.end; ++leaf) {
      team.checkpoint();
      scratch.search.run(job.plan.lattice, targets, leaf, sources, rule);
      scratch.neighbour_rows.assign(scratch.search.neighbours().size(), nullptr);
      for (const PairSearch::Pair pair : scratch.search.close()) add_close(unpack(leaf, pair));
      close += std::ssize(scratch.search.close());
      if (split == nullptr) continue;
      list_within_cutoff(leaf);
      within_cutoff += std::ssize(scratch.search.within_cutoff());
    }
    flush();
    return count(close, within_cutoff);
  }

  [[gnu::noinline]] void list_within_cutoff(Index leaf) const {
    const StretchSum own = *this;  // a copy, which the stores to the list cannot alias
    for (const PairSearch::Pair pair : scratch.search.within_cutoff())
      own.list(own.unpack(leaf, pair), 0);
  }

  [[gnu::always_inline]] Found unpack(Index leaf, PairSearch::Pair pair) const {
    const PairSearch::Neighbour& neighbour = scratch.search.neighbours()[pair.neighbour()];
    const Index target = leaf * kLeaf + pair.target();
    const Index source = neighbour.leaf * kLeaf + pair.source();
    double* on_second = nullptr;
    if (rule.is_mutual && source != target) {
      double*& rows = scratch.neighbour_rows[pair.neighbour()];
      if (rows == nullptr) rows = outboxes.rows_of(stretch, neighbour.leaf);
      on_second = rows + pair.source() * moments.width();
    }
    return {targets.segments()[target], sources.segments()[source], neighbour.shift,
            moments[target], on_second};
  }

  void add_close(const Found& found) const {
    const auto& [first, second, shift, on_first, on_second] = found;
    integrator.add(first, second, shift, on_first, on_second);
    if (split != nullptr) return list(found, std::numeric_limits<double>::infinity());
    // A point's softening is that of its own segment, so each direction is a pair of its own.
    take_out(first, second, shift, on_first);
    if (on_second != nullptr) take_out(second, first, -shift, on_second);
  }

  void take_out(const Segment& target, const Segment& source, Vec3 shift, double* on_target) const {
    list({target, {source.start, source.line, -source.burgers}, shift, on_target, nullptr},
         softening_fraction(job.plan.orders.source) * norm(source.line));
  }

  [[gnu::always_inline]] void list(const Found& found, double softening) const {
    ddf_pair& pair = scratch.list.append();
    describe_pair(found.first, found.second, found.shift, pair);
    pair.softening = softening;
    pair.moments[0] = found.on_first;
    pair.moments[1] = found.on_second != nullptr ? found.on_second : scratch.spare.data();
    if (scratch.list.is_full()) flush();
  }

  void flush() const {
    job.kernel.sum_pairs(split, {job.plan.orders.target, job.plan.orders.source},
                         scratch.list.take());
    scratch.spare = {};
  }

  Counts count(Index close, Index within_cutoff) const {
    const Index points = job.plan.orders.source * job.plan.orders.target;
    const Index listed = split == nullptr ? 0 : points * (close + within_cutoff);
    const double work = static_cast<double>(close) * job.kernel.traits().exact_pair_cost +
                        static_cast<double>(2 * listed) * job.plan.problem.fields.near_cost;
    if (!rule.is_mutual) return {close, listed, work};
    const Index themselves = std::min(stretch.end * kLeaf, moments.size()) - stretch.first * kLeaf;
    return {2 * close - themselves, 2 * listed, work};
  }
};

class ByPairs final : public Summer {
 public:
  explicit ByPairs(Services& services) : services_(services) {}

  Counts add(const Job& job, const Batch& batch, const SegmentTree& sources, SearchRule rule,
             const void* split, Sum& sum) override {
    const Team& team = services_.team;
    rule.is_mutual = &sources == &batch.targets;
    while (std::ssize(scratch_) < team.size()) scratch_.emplace_back(services_.host()->simd);
    outboxes_.start(team, sum.along_targets);
    std::vector<Counts> counts(outboxes_.count());
    job.kernel.integrate(
        outboxes_.count(), 1, [&](Index k, PairIntegrator& integrator, int thread) {
          counts[k] = StretchSum{job,        batch.targets,     sources,   rule,
                                 split,      sum.along_targets, outboxes_, outboxes_.stretch(k),
                                 integrator, scratch_[thread]}
                          .run(team);
        });
    outboxes_.deliver(team);
    Counts total;
    for (const Counts& part : counts) total += part;
    return total;
  }

 private:
  Services& services_;
  Outboxes outboxes_;
  std::vector<Scratch> scratch_;  // one for each thread
};

}  // namespace

std::unique_ptr<Summer> sum_by_pairs(Services& services) {
  return std::make_unique<ByPairs>(services);
}

}  // namespace ddforce::near
