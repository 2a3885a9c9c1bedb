// Sends rows to the ranks that own their keys, and results back to where the rows came from.
#pragma once

#include <numeric>

#include "core/field/field.hpp"
#include "core/parallel/partition.hpp"

namespace ddforce {

/// Rows that stay on their rank bypass the messages, and on a lone rank they are not even copied.
template <class Row>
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

  /// Row i of `results` is for the held row held_row(i). Adds it to that of the row that was given.
  /// Collective.
  template <class HeldRow>
  void add_back(const FieldRows& results, const HeldRow& held_row, FieldRows& given) {
    const Index width = results.width();
    const auto add = [&](const double* result, Index row) {
      std::transform(result, result + width, given[row], given[row], std::plus());
    };
    if (ranks_.size() == 1)
      return team_.for_rows(results.size(), [&](Index i) { add(results[i], held_row(i)); });
    for_others_.resize(results.size() - kept_, width);
    team_.for_rows(results.size(), [&](Index i) {
      const Index row = held_row(i);
      if (row < kept_) return add(results[i], origins_[row]);
      std::copy_n(results[i], width, for_others_[row - kept_]);
    });
    returned_.resize(std::ssize(leaving_), width);
    ranks_
        .start_exchange(for_others_[0], in_counts_, returned_[0], out_counts_,
                        width * Index{sizeof(double)})
        .wait();
    team_.for_rows(returned_.size(), [&](Index i) { add(returned_[i], origins_[kept_ + i]); });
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
  FieldRows for_others_;
  FieldRows returned_;
};

}  // namespace ddforce
