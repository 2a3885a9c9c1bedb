// The pieces that this rank works on, which with several ranks are not those that it was given.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/geometry/segment_tree.hpp"
#include "core/parallel/partition.hpp"
#include "core/plugins/services.hpp"

namespace ddforce {

class LocalShare {
 public:
  explicit LocalShare(Services& services) : services_(services) {}

  /// Gives each rank an equal stretch of the Morton curve, and sorts its pieces into a tree.
  /// Collective.
  void take(const RootCell& root, std::span<const Segment> pieces, Index leaf_size) {
    const Team& team = services_.team;
    if (services_.ranks.size() > 1) {
      services_.report.time("exchange", [&] {
        keys_.resize(pieces.size());
        team.for_rows(std::ssize(pieces), [&](Index i) {
          keys_[i] = {root.key(pieces[i].middle()), i};
        });
        sort_by_key(team, keys_, scratch_);
        shuffle_.send(services_.ranks, team, Partition(services_.ranks, {{keys_, {}}}), keys_,
                      pieces);
        pieces = shuffle_.received();
      });
    }
    services_.report.time("sort", [&] { tree_.build(team, pieces, leaf_size); });
  }

  const SegmentTree& tree() const { return tree_; }

  /// From results in the tree's order to those for the pieces that `take` was given. Collective.
  void give_back(std::span<const EndStress> results, std::span<EndStress> given) {
    const bool shared = services_.ranks.size() > 1;
    if (shared) unsorted_.resize(results.size());
    const std::span<EndStress> held = shared ? std::span(unsorted_) : given;
    services_.team.for_rows(std::ssize(results),
                            [&](Index i) { held[tree_.original_row(i)] = results[i]; });
    if (!shared) return;
    shuffle_.send_back(services_.ranks, services_.team, held,
                       [&](Index row, const EndStress& result) { given[row] = result; });
  }

 private:
  Services& services_;
  Buffer<KeyedRow> keys_;
  Buffer<KeyedRow> scratch_;
  Shuffle<Segment, EndStress> shuffle_;
  SegmentTree tree_;
  Buffer<EndStress> unsorted_;
};

}  // namespace ddforce
