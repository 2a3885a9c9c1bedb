// What the library refuses before it allocates anything. docs/limits.md lists them for users.
#pragma once

#include "core/math/vec3.hpp"

namespace ddforce {

/// Nodes, segments, pairs or stress points in one call on one rank.
constexpr Index kMaxRows = 1'000'000'000;
constexpr Index kMaxOrder = 64;
constexpr Index kMaxThreads = 4096;
constexpr Index kMaxGroups = 64;
/// A radius of pairs, in shortest periods. The images within it grow as its cube.
constexpr double kMaxRadiusInPeriods = 4;
/// Levels below the root of the tree: three coordinates fill a 64-bit key.
constexpr int kMaxLevel = 21;
/// Lengths in core radii. Beyond this a double no longer resolves the core.
constexpr double kMaxExtent = 1e12;
/// In core radii. A box must not be much thinner than the core that it holds.
constexpr double kShortestPeriod = 0.5;
constexpr double kMinTolerance = 1e-12;

}  // namespace ddforce
