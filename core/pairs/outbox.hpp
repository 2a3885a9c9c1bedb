// Lets threads take each pair once, though its two segments may belong to different threads.
//
// The leaves of the tree are shared out in a few stretches. A stretch adds to its own rows at once.
// What it has for those of a later stretch waits in its outbox, and all outboxes are delivered
// afterwards, in a fixed order. So the result does not depend on which thread was faster.
#pragma once

#include <map>

#include "core/field/field.hpp"
#include "core/geometry/segment_tree.hpp"

namespace ddforce {

class Outboxes {
 public:
  /// The leaves from `first` up to `end`.
  struct Stretch {
    Index number, first, end;
  };

  /// For these rows, one for each segment of a tree.
  void start(const Team& team, FieldRows& rows) {
    constexpr Index kFewestLeaves = 16;
    constexpr Index kStretchesOfThread = 6;
    rows_ = &rows;
    leaves_ = (rows.size() + kLeaf - 1) / kLeaf;
    const Index wanted = team.size() == 1 ? 1 : kStretchesOfThread * team.size();
    boxes_.resize(std::clamp<Index>(leaves_ / kFewestLeaves, 1, wanted));
    for (Box& box : boxes_) box.slots.clear();
  }

  Index count() const { return std::ssize(boxes_); }
  Stretch stretch(Index number) const {
    return {number, leaves_ * number / count(), leaves_ * (number + 1) / count()};
  }

  /// Where a stretch is to add to the rows of a leaf that is not before it.
  double* rows_of(const Stretch& from, Index leaf) {
    if (leaf < from.end) return (*rows_)[leaf * kLeaf];
    auto& [slots, room] = boxes_[from.number];
    const auto [slot, is_new] = slots.try_emplace(leaf, std::ssize(slots));
    if (is_new) {
      if (room.size() < slots.size()) room.emplace_back();
      room[slot->second].assign(kLeaf * rows_->width(), 0);
    }
    return room[slot->second].data();
  }

  void deliver(const Team& team) {
    team.for_each(count(), [this](Index number, int /*thread*/) {
      const Stretch to = stretch(number);
      for (const auto& [slots, room] : std::span(boxes_).first(number)) {
        for (auto slot = slots.lower_bound(to.first); slot != slots.lower_bound(to.end); ++slot) {
          const Index first = slot->first * kLeaf;
          double* own = (*rows_)[first];
          std::transform(own, (*rows_)[std::min(first + kLeaf, rows_->size())],
                         room[slot->second].begin(), own, std::plus());
        }
      }
    });
  }

 private:
  static constexpr Index kLeaf = SegmentTree::kLeafSize;

  struct alignas(64) Box {
    std::map<Index, Index> slots;  // where in `room` each leaf is
    std::vector<Buffer<double>> room;
  };

  FieldRows* rows_ = nullptr;
  Index leaves_ = 0;
  std::vector<Box> boxes_;
};

}  // namespace ddforce
