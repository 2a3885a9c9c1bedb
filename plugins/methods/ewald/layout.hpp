// What the grid holds, in real space and in Fourier space.
//
// A node holds the density of the sources on the way in, and the field on the way out. Of the
// modes, those that matter lie in a ball, and those of a real field come in conjugate pairs. So
// only the columns of modes along the third edge that meet one half of the ball are kept.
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

/// Where a transform of this length has a frequency.
inline Index place_of(Index frequency, Index length) {
  return frequency < 0 ? frequency + length : frequency;
}

/// The next even length that FFTW transforms quickly without measuring.
inline Index fast_length(double least) {
  for (Index power = 2;; power *= 2) {
    for (const Index factor : {4, 5, 6, 7}) {
      if (static_cast<double>(factor * power) >= least) return factor * power;
    }
  }
}

/// The modes (i, j, k) with k from `first` to `last`. Frequencies are signed.
struct Column {
  std::int32_t i, j;
  std::int32_t first, last;
  std::int32_t length;  ///< of its transform: the number of planes, and in a slab more
};

}  // namespace ddforce::ewald
