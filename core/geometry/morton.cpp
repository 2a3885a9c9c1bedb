#include "core/geometry/morton.hpp"

#include <bit>
#include <numeric>

namespace ddforce {
namespace {

constexpr int kDigitBits = 8;
using Starts = std::array<std::size_t, (1 << kDigitBits) + 1>;

/// Deals the rows into `dealt` by the highest digit in which their keys differ, keeping their
/// order. Returns false, and does nothing, if the keys are all the same.
bool deal(std::span<const KeyedRow> rows, KeyedRow* dealt, Starts& starts) {
  Key differing = 0;
  for (const KeyedRow& row : rows) differing |= row.key ^ rows[0].key;
  if (differing == 0) return false;
  const int shift = std::max(static_cast<int>(std::bit_width(differing)) - kDigitBits, 0);
  const auto digit = [shift](const KeyedRow& row) {
    return (row.key >> shift) % (1 << kDigitBits);
  };
  starts.fill(0);
  for (const KeyedRow& row : rows) ++starts[digit(row) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Starts next = starts;
  for (const KeyedRow& row : rows) dealt[next[digit(row)]++] = row;
  return true;
}

void insertion_sort(std::span<KeyedRow> rows) {
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const KeyedRow row = rows[i];
    std::size_t place = i;
    for (; place > 0 && rows[place - 1].key > row.key; --place) rows[place] = rows[place - 1];
    rows[place] = row;
  }
}

/// A stable radix sort from the top digit down.
void radix_sort(std::span<KeyedRow> rows, KeyedRow* scratch) {
  constexpr std::size_t kShort = 40;
  if (rows.size() <= kShort) return insertion_sort(rows);
  Starts starts;
  if (!deal(rows, scratch, starts)) return;
  std::copy_n(scratch, rows.size(), rows.begin());
  for (std::size_t digit = 0; digit + 1 < starts.size(); ++digit) {
    const std::size_t count = starts[digit + 1] - starts[digit];
    if (count > 1) radix_sort(rows.subspan(starts[digit], count), scratch);
  }
}

}  // namespace

void sort_by_key(const Team& team, Buffer<KeyedRow>& rows, Buffer<KeyedRow>& scratch) {
  scratch.resize(rows.size());
  Starts starts;
  if (!deal(rows, scratch.data(), starts)) return;
  rows.swap(scratch);
  team.for_each(1 << kDigitBits, [&](Index digit, int /*thread*/) {
    radix_sort(std::span(rows).subspan(starts[digit], starts[digit + 1] - starts[digit]),
               scratch.data() + starts[digit]);
  });
}

}  // namespace ddforce
