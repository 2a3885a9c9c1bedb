// Morton keys, and sorting by them.
#include "tests/core/lattices.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("a key holds bit n of axis a at place 3 n + a") {
  for (int axis = 0; axis < 3; ++axis) {
    for (int bit = 0; bit < kMaxLevel; ++bit) {
      Coordinates place{};
      place[axis] = 1 << bit;
      CHECK(interleave(place) == Key{1} << (3 * bit + axis));
    }
  }
}

TEST_CASE("sorting is stable, for spread, clustered and equal keys, on any number of threads") {
  std::mt19937_64 random(1);
  Buffer<KeyedRow> scratch;
  for (const Index count : {0, 1, 2, 100, 5000, 40000}) {
    for (const Key mask : {~Key{0} >> 1, Key{0xfff}, Key{0x7000000000000003}, Key{0}}) {
      Buffer<KeyedRow> rows(count);
      for (Index i = 0; i < count; ++i) rows[i] = {random() & mask, i};
      Buffer<KeyedRow> expected = rows;
      std::ranges::stable_sort(expected, {}, &KeyedRow::key);
      for (const int threads : {1, 3}) {
        Buffer<KeyedRow> sorted = rows;
        sort_by_key(Team(threads), sorted, scratch);
        INFO(count, " rows, mask ", mask, ", ", threads, " threads");
        CHECK(std::ranges::equal(sorted, expected, [](KeyedRow a, KeyedRow b) {
          return a.key == b.key && a.row == b.row;
        }));
      }
    }
  }
}

}  // namespace
}  // namespace ddforce::tests
