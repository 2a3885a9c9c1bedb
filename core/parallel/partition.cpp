#include "core/parallel/partition.hpp"

namespace ddforce {
namespace {

Index rows_before(std::span<const KeyedRow> rows, Key key) {
  return std::ranges::lower_bound(rows, key, {}, &KeyedRow::key) - rows.begin();
}

double work_before(std::initializer_list<WeightedKeys> lists, Key key) {
  double work = 0;
  for (const WeightedKeys& list : lists) {
    const Index rows = rows_before(list.rows, key);
    work += list.each * static_cast<double>(rows);
    if (!list.work_before.empty()) work += list.work_before[rows];
  }
  return work;
}

double heaviest_row(std::initializer_list<WeightedKeys> lists) {
  double heaviest = 0;
  for (const WeightedKeys& list : lists) {
    heaviest = std::max(heaviest, list.each);
    for (Index i = 1; i < std::ssize(list.work_before); ++i) {
      heaviest = std::max(heaviest, list.each + list.work_before[i] - list.work_before[i - 1]);
    }
  }
  return heaviest;
}

}  // namespace

// Finds all the starts at once, one octal digit of their keys at a time.
Partition::Partition(Communicator& ranks, std::initializer_list<WeightedKeys> lists)
    : starts_(ranks.size() - 1) {
  if (starts_.empty()) return;
  const double share = ranks.sum(work_before(lists, ~Key{0})) / ranks.size();
  const double slack = std::max(2e-3 * share, ranks.max(heaviest_row(lists)) / 2);
  std::vector<double> shortfall(starts_.size());
  for (Index r = 0; r < std::ssize(starts_); ++r) shortfall[r] = static_cast<double>(r + 1) * share;

  std::vector<double> before(8 * starts_.size());
  const auto is_short = [slack](double missing) { return missing > slack; };
  for (int shift = 3 * (kMaxLevel - 1); shift >= 0 && std::ranges::any_of(shortfall, is_short);
       shift -= 3) {
    const auto trial = [&](Index i) { return starts_[i / 8] + (static_cast<Key>(i % 8) << shift); };
    for (Index i = 0; i < std::ssize(before); ++i) before[i] = work_before(lists, trial(i));
    ranks.reduce(before, Communicator::Reduction::kSum);
    for (Index r = 0; r < std::ssize(starts_); ++r) {
      const double goal = static_cast<double>(r + 1) * share;
      Index best = 8 * r;
      while (best < 8 * r + 7 && before[best + 1] <= goal + slack) ++best;
      starts_[r] = trial(best);
      shortfall[r] = goal - before[best];
    }
  }
}

bool is_unbalanced(Communicator& ranks, double work) {
  const double most = ranks.max(work);
  return most > 1.07 * ranks.sum(work) / ranks.size();
}

}  // namespace ddforce
