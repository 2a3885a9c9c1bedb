// Picks the sources that are within the cutoff of at least one of a few targets.
#pragma once

#include <span>

#include "core/math/vec3.hpp"

namespace ddforce {

struct CullRequest {
  static constexpr Index kMostTargets = 16;
  static constexpr Index kBlock = 8;

  /// Single precision will do, as the kernel falls to zero at the cutoff.
  std::array<const float*, 3> sources;
  std::span<const Index> blocks;  ///< the first row of each kBlock sources to look at
  std::array<std::array<float, 3>, kMostTargets> targets;
  Index target_count;
  float cutoff_squared;
};

/// Writes the rows of those sources to `kept`, and returns how many there are. `near` is
/// scratch space, as long as the request's blocks.
using Cull = Index (*)(const CullRequest& request, Index* near, Index* kept);

Cull pick_cull(int simd);

}  // namespace ddforce
