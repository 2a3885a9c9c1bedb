// Sharing rows among ranks along the Morton curve.
#pragma once

#include "core/base/team.hpp"
#include "core/geometry/morton.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

/// Ascending keys, and how much work each stands for.
struct WeightedKeys {
  std::span<const KeyedRow> rows;
  std::span<const double> work_before;  ///< one more entry than rows, or none
  double each = 0;                      ///< what every row adds to that
};

/// The keys of evenly spaced rows: enough to share all the rows equally, to a percent or two.
class KeySample {
 public:
  /// Collective.
  template <class KeyOf>
  KeySample(Communicator& ranks, const Team& team, Index count, const KeyOf& key_of) {
    constexpr Index kKeysInShare = 4096;
    if (ranks.size() == 1) return;
    const auto all = static_cast<Index>(ranks.sum(static_cast<double>(count)));
    stride_ = std::max<Index>(all / (kKeysInShare * ranks.size()), 1);
    for (Index row = 0; row < count; row += stride_) keys_.push_back({key_of(row), row});
    Buffer<KeyedRow> scratch;
    sort_by_key(team, keys_, scratch);
  }

  WeightedKeys weighted() const { return {keys_, {}, static_cast<double>(stride_)}; }

 private:
  Buffer<KeyedRow> keys_;
  Index stride_ = 1;
};

/// Each rank's stretch of the curve.
class Partition {
 public:
  Partition() = default;
  /// Gives every rank about the same work. Collective.
  Partition(Communicator& ranks, std::initializer_list<WeightedKeys> lists);

  int owner(Key key) const {
    return static_cast<int>(std::ranges::upper_bound(starts_, key) - starts_.begin());
  }

 private:
  std::vector<Key> starts_;  // of ranks 1 and up
};

/// Whether some rank has so much more than its share of work that a new partition pays. Collective.
bool is_unbalanced(Communicator& ranks, double work);

}  // namespace ddforce
