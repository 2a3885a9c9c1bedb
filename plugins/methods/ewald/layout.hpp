// What a node of the grid holds.
#pragma once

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

}  // namespace ddforce::ewald
