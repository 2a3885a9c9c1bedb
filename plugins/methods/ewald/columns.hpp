// The modes that matter lie in a ball, and those of a real field come in conjugate pairs. So only
// the columns of modes along the third edge that meet one half of the ball are kept.
#pragma once

#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::ewald {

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
void find_columns(std::array<Index, 3> nodes, const Basis& steps, double radius,
                  std::vector<Column>& columns);

}  // namespace ddforce::ewald
