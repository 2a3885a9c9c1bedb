// The pieces that this rank works on, which with several ranks are not those that it was given.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/geometry/segment_tree.hpp"
#include "core/parallel/shuffle.hpp"
#include "core/plugins/services.hpp"

namespace ddforce {

class LocalShare {
 public:
  explicit LocalShare(Services& services)
      : services_(services), shuffle_(services.team, services.ranks) {}

  /// Gives each rank an equal number of pieces along the Morton curve, and sorts them into a tree.
  /// They must last until `give_back`. Collective.
  void take(const RootCell& root, std::span<const Segment> pieces, Index leaf_size) {
    given_ = pieces;
    leaf_size_ = leaf_size;
    Partition partition;
    services_.report.time("exchange", [&] {
      const KeySample keys(services_.ranks, services_.team, std::ssize(pieces),
                           [&](Index i) { return root.key(pieces[i].middle()); });
      partition = Partition(services_.ranks, {keys.weighted()});
    });
    share(root, partition);
  }

  /// Shares the pieces that `take` was given in another way. Collective.
  void share(const RootCell& root, const Partition& partition) {
    std::span<const Segment> held;
    services_.report.time("exchange", [&] {
      held = shuffle_.send(partition, given_,
                           [&](const Segment& piece) { return root.key(piece.middle()); });
    });
    services_.report.time("sort", [&] { tree_.build(services_.team, held, leaf_size_); });
  }

  const SegmentTree& tree() const { return tree_; }

  /// From results in the tree's order to those for the pieces that `take` was given. Collective.
  void give_back(std::span<const EndStress> results, std::span<EndStress> given) {
    shuffle_.send_back(
        results, [this](Index i) { return tree_.original_row(i); }, given);
  }

 private:
  Services& services_;
  std::span<const Segment> given_;
  Index leaf_size_ = 1;
  Shuffle<Segment, EndStress> shuffle_;
  SegmentTree tree_;
};

}  // namespace ddforce
