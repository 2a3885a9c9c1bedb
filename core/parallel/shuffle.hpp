// Sends rows to the ranks that own their keys, and results back to where the rows came from.
#pragma once

#include <numeric>

#include "core/parallel/partition.hpp"

namespace ddforce {

/// Rows that stay on their rank bypass the messages, and on a lone rank they are not even copied.
template <class Row, class Result>
class Shuffle {
 public:
  Shuffle(const Team& team, Communicator& ranks) : team_(team), ranks_(ranks) {}

  /// Returns the rows that this rank then holds. Collective.
  template <class KeyOf>
  std::span<const Row> send(const Partition& partition, std::span<const Row> rows,
                            const KeyOf& key_of) {
    if (ranks_.size() == 1) return rows;
    owners_.resize(rows.size());
    team_.for_rows(std::ssize(rows),
                   [&](Index i) { owners_[i] = partition.owner(key_of(rows[i])); });
    group_by_owner();
    leaving_.resize(rows.size() - kept_);
    team_.for_rows(std::ssize(leaving_), [&](Index i) { leaving_[i] = rows[origins_[kept_ + i]]; });

    in_counts_ = ranks_.exchange_counts(out_counts_);
    held_.resize(kept_ + Communicator::total(in_counts_));
    auto transfer = ranks_.start_exchange(leaving_.data(), out_counts_, held_.data() + kept_,
                                          in_counts_, sizeof(Row));
    team_.for_rows(kept_, [&](Index i) { held_[i] = rows[origins_[i]]; });
    transfer.wait();
    return held_;
  }

  /// results[i] is that of the held row held_row(i). Writes one for each row given. Collective.
  template <class HeldRow>
  void send_back(std::span<const Result> results, const HeldRow& held_row,
                 std::span<Result> given) {
    if (ranks_.size() == 1) {
      return team_.for_rows(std::ssize(results), [&](Index i) { given[held_row(i)] = results[i]; });
    }
    for_others_.resize(results.size() - kept_);
    team_.for_rows(std::ssize(results), [&](Index i) {
      const Index row = held_row(i);
      (row < kept_ ? given[origins_[row]] : for_others_[row - kept_]) = results[i];
    });
    returned_.resize(leaving_.size());
    ranks_
        .start_exchange(for_others_.data(), in_counts_, returned_.data(), out_counts_,
                        sizeof(Result))
        .wait();
    team_.for_rows(std::ssize(returned_),
                   [&](Index i) { given[origins_[kept_ + i]] = returned_[i]; });
  }

 private:
  void group_by_owner() {
    out_counts_.assign(ranks_.size(), 0);
    for (const int owner : owners_) ++out_counts_[owner];
    kept_ = std::exchange(out_counts_[ranks_.rank()], 0);
    std::vector<Index> next(ranks_.size());
    std::exclusive_scan(out_counts_.begin(), out_counts_.end(), next.begin(), kept_);
    next[ranks_.rank()] = 0;
    origins_.resize(owners_.size());
    for (Index i = 0; i < std::ssize(owners_); ++i) origins_[next[owners_[i]]++] = i;
  }

  const Team& team_;
  Communicator& ranks_;
  Buffer<int> owners_;
  Buffer<Index> origins_;  // the given rows: those kept, then the others by their owner
  Index kept_ = 0;
  std::vector<Index> out_counts_;
  std::vector<Index> in_counts_;
  Buffer<Row> leaving_;
  Buffer<Row> held_;  // those kept, then those received
  Buffer<Result> for_others_;
  Buffer<Result> returned_;
};

}  // namespace ddforce
