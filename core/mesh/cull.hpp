// Picks the sources that are within the cutoff of at least one of a few targets.
#pragma once

#include <span>

#include "core/math/vec3.hpp"

namespace ddforce {

constexpr Index kLargestTile = 16;

struct CullRequest {
  std::array<const float*, 3> sources;  ///< columns, padded to a multiple of 16 with distant points
  std::span<const Index> rows;          ///< what to call each source
  std::array<std::array<float, 3>, kLargestTile> targets;
  Index target_count;
  float cutoff_squared;
};

/// Writes the rows of those sources to `kept`, and returns how many there are.
using Cull = Index (*)(const CullRequest& request, Index* kept);

Cull pick_cull(int simd);

}  // namespace ddforce
