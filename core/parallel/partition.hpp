// Sharing rows among ranks along the Morton curve.
#pragma once

#include "core/base/team.hpp"
#include "core/geometry/morton.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

/// Ascending keys, and how much work each stands for.
struct WeightedKeys {
  std::span<const KeyedRow> rows;
  std::span<const double> work_before;  ///< one more entry than rows; empty if each counts as one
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
  /// How many of these ascending keys belong to each rank.
  std::vector<Index> counts(std::span<const KeyedRow> rows) const;

 private:
  std::vector<Key> starts_;  // of ranks 1 and up
};

/// Sends rows to their owners, and results back to where the rows came from.
template <class Row, class Result>
class Shuffle {
 public:
  /// `keys` are ascending and name the rows.
  void send(Communicator& ranks, const Team& team, const Partition& partition,
            std::span<const KeyedRow> keys, std::span<const Row> rows) {
    origins_.resize(keys.size());
    out_.rows.resize(keys.size());
    out_.counts = partition.counts(keys);
    team.for_rows(std::ssize(keys), [&](Index i) {
      origins_[i] = keys[i].row;
      out_.rows[i] = rows[keys[i].row];
    });
    ranks.start_exchange(out_, in_).wait();
  }

  std::span<const Row> received() const { return in_.rows; }

  /// Takes a result for each received row, and calls deliver(row, result) for each row sent.
  template <class Deliver>
  void send_back(Communicator& ranks, const Team& team, std::span<const Result> results,
                 const Deliver& deliver) {
    returned_.resize(origins_.size());
    ranks.start_exchange(results.data(), in_.counts, returned_.data(), out_.counts, sizeof(Result))
        .wait();
    team.for_rows(std::ssize(origins_), [&](Index i) { deliver(origins_[i], returned_[i]); });
  }

 private:
  Buffer<Index> origins_;
  Parcels<Row> out_;
  Parcels<Row> in_;
  Buffer<Result> returned_;
};

}  // namespace ddforce
