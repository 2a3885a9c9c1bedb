#include "core/parallel/piece_work.hpp"

#include <numeric>

namespace ddforce {
namespace {

double work_of_piece(const Neighbourhood& here, const PieceCosts& costs, Index target) {
  const Vec3 middle = here.targets.segments()[target].middle();
  const double length = here.targets.length(target);
  const Reach split{costs.cutoff};
  Index close_pairs = 0;
  Index cutoff_pairs = 0;
  for (const SegmentTree* sources : here.sources) {
    const auto count_in = [&](const SegmentTree::Node& leaf, Vec3 shift) {
      for (Index i = leaf.first; i < leaf.first + leaf.count; ++i) {
        const double squared = norm_squared(sources->segments()[i].middle() + shift - middle);
        close_pairs +=
            static_cast<Index>(squared <= square(costs.close(length, sources->length(i))));
        cutoff_pairs += static_cast<Index>(squared <= square(split(length, sources->length(i))));
      }
    };
    sources->for_each_near_leaf(here.lattice, {{middle, middle}, length}, costs.reach(), count_in);
  }
  return costs.piece + costs.close_pair * static_cast<double>(close_pairs) +
         costs.cutoff_pair * static_cast<double>(cutoff_pairs);
}

}  // namespace

std::optional<Partition> partition_by_work(Communicator& ranks, const Team& team,
                                           const Neighbourhood& here, const PieceCosts& costs) {
  // One piece from each of so many runs in the tree's order gives the sum to a few percent.
  constexpr Index kMostRuns = 1024;
  const Index count = std::ssize(here.targets.segments());
  const Index runs = std::min(count, kMostRuns);
  Buffer<KeyedRow> keys(runs);
  std::vector<double> work(runs);
  team.for_each(runs, [&](Index run, int /*thread*/) {
    const Index target = (2 * run + 1) * count / (2 * runs);
    keys[run] = {here.root.key(here.targets.segments()[target].middle()), run};
    work[run] =
        work_of_piece(here, costs, target) * static_cast<double>(count) / static_cast<double>(runs);
  });
  if (!is_unbalanced(ranks, std::accumulate(work.begin(), work.end(), 0.0))) return std::nullopt;

  Buffer<KeyedRow> scratch;
  sort_by_key(team, keys, scratch);
  std::vector<double> before{0};
  for (const KeyedRow& key : keys) before.push_back(before.back() + work[key.row]);
  return Partition(ranks, {{keys, before}});
}

}  // namespace ddforce
