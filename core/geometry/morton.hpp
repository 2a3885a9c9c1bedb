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

constexpr Vec3 to_vec3(Coordinates c) {
  return {static_cast<double>(c[0]), static_cast<double>(c[1]), static_cast<double>(c[2])};
}

/// Calls visit(offset) for every offset with no component beyond `radius`.
template <class Visit>
void for_each_offset(std::int32_t radius, const Visit& visit) {
  for (std::int32_t i = -radius; i <= radius; ++i) {
    for (std::int32_t j = -radius; j <= radius; ++j) {
      for (std::int32_t k = -radius; k <= radius; ++k) visit(Coordinates{i, j, k});
    }
  }
}

/// Whether an offset moves along none but the first so many axes.
constexpr bool is_along_periods(Coordinates offset, int periodic_axes) {
  return std::all_of(offset.begin() + periodic_axes, offset.end(),
                     [](std::int32_t step) { return step == 0; });
}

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
