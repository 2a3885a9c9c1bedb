// What the grid holds, in real space and in Fourier space.
//
// A node holds the density of the sources on the way in, and the field on the way out. Of the
// modes, those that matter lie in a ball, and those of a real field come in conjugate pairs. So
// only the columns of modes along the third edge that meet one half of the ball are kept.
#pragma once

#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::ewald {

/// The Nye tensor [w][r] less zz times the identity, which causes no field. That leaves eight
/// components, or one vector register.
constexpr Index kNyeComponents = 8;
/// So many components of the field later take their place. A field with more takes several passes.
constexpr Index kPassComponents = 6;
using PassValues = std::array<double, kPassComponents>;

/// How far apart to put lines of so many complex numbers, to spread them over the cache's sets.
inline Index line_pitch(Index length) { return round_up(length, 16) + 8; }

/// The modes (i, j, k) with k from `first` to `last`. Frequencies are signed.
struct Column {
  std::int32_t i, j;
  std::int32_t first, last;
};

/// Where a transform of this length has a frequency.
inline Index place_of(Index frequency, Index length) {
  return frequency < 0 ? frequency + length : frequency;
}

/// Of the modes with |steps.combine(i, j, k)| <= radius, without the frequencies of half a length,
/// which have no opposite.
inline void find_columns(std::array<Index, 3> nodes, const Basis& steps, double radius,
                         std::vector<Column>& columns) {
  const auto highest = [&](Index axis) { return static_cast<std::int32_t>((nodes[axis] - 1) / 2); };
  const double inverse_step_squared = 1 / norm_squared(steps[2]);
  columns.clear();
  for (std::int32_t i = 0; i <= highest(0); ++i) {
    for (std::int32_t j = i == 0 ? 0 : -highest(1); j <= highest(1); ++j) {
      const Vec3 base = steps.combine({static_cast<double>(i), static_cast<double>(j), 0});
      const double centre = -dot(base, steps[2]) * inverse_step_squared;
      const double half_squared =
          (square(radius) - norm_squared(base + centre * steps[2])) * inverse_step_squared;
      if (half_squared < 0) continue;
      const double first =
          std::max<double>(std::ceil(centre - std::sqrt(half_squared)), -highest(2));
      const double last =
          std::min<double>(std::floor(centre + std::sqrt(half_squared)), highest(2));
      if (first <= last)
        columns.push_back(
            {i, j, static_cast<std::int32_t>(first), static_cast<std::int32_t>(last)});
    }
  }
}

}  // namespace ddforce::ewald
