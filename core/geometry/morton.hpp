// Keys along the Morton curve through the unit cube, and sorting by them.
#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/base/team.hpp"

namespace ddforce {

/// Three bits a level, the root's children first. Bit a of each three belongs to axis a.
using Key = std::uint64_t;

/// A cell's place within its level, or the difference between two.
using Coordinates = std::array<std::int32_t, 3>;

constexpr Key interleave(Coordinates place) {
  const auto spread = [](Key bits) {
    bits = (bits | bits << 32) & 0x001f00000000ffff;
    bits = (bits | bits << 16) & 0x001f0000ff0000ff;
    bits = (bits | bits << 8) & 0x100f00f00f00f00f;
    bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
    return (bits | bits << 2) & 0x1249249249249249;
  };
  return spread(place[0]) | spread(place[1]) << 1 | spread(place[2]) << 2;
}

/// How many keys a cell of a level spans.
constexpr Key keys_in_cell(int level) { return Key{1} << (3 * (kMaxLevel - level)); }
constexpr Key first_key(Coordinates place, int level) {
  return interleave(place) * keys_in_cell(level);
}

struct KeyedRow {
  Key key;
  Index row;
};

/// Sorts by key, and equal keys by row. `scratch` is kept by the caller so that it is reused.
void sort_by_key(const Team& team, Buffer<KeyedRow>& rows, Buffer<KeyedRow>& scratch);

}  // namespace ddforce
