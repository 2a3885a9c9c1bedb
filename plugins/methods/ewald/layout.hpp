// What the grid holds, in real space and in Fourier space.
//
// A node holds eight reals, which fill a vector register, and every loop runs along those. On the
// way in they are the Nye tensor [w][r] less zz times the identity, which causes no stress. On the
// way out they are the field. What does not fit goes on a second grid of the same shape; the two
// are called *layers*. That is zz on the way in, if the kernel feels it, and on the way out any
// components after the eighth.
//
// The grid's first edge runs along a *row*, its second across the rows of a *plane*, and its third
// across the planes. Transforms go in that order: a row becomes one mode of each *line* of its
// plane, a line one mode of each of some *columns*, and a column becomes the modes themselves.
#pragma once

#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"

namespace ddforce::ewald {

constexpr Index kNode = 8;
/// A cell holds the complex amplitudes of one mode: eight real parts, then eight imaginary parts.
constexpr Index kCell = 2 * kNode;

/// What the layers carry for one kernel.
struct Layers {
  explicit Layers(const ddf_kernel_traits& kernel)
      : components(kernel.field->components),
        carried(kernel.is_traceless != 0 && components == 9 ? kNode : components),
        in(kernel.feels_trace != 0 ? 2 : 1),
        out(carried > kNode ? 2 : 1) {}

  Index count() const { return std::max(in, out); }
  /// The components that come out on the second layer.
  Index extra() const { return std::max<Index>(carried - kNode, 0); }

  Index components;
  Index carried;  ///< one fewer for a field with no trace, whose last component follows from two
                  ///< others
  Index in, out;  ///< how many layers
};

/// The next length that has no prime factor above 5.
inline Index fast_length(double least) {
  auto best = static_cast<Index>(2 * std::max(least, 1.0));
  for (Index fives = 1; fives < best; fives *= 5) {
    for (Index odd = fives; odd < best; odd *= 3) {
      Index length = odd;
      while (static_cast<double>(length) < least) length *= 2;
      best = std::min(best, length);
    }
  }
  return best;
}

/// An index along a period, from 0 to count - 1.
inline Index wrapped(Index index, Index count) {
  return index >= 0 && index < count ? index : (index % count + count) % count;
}

/// The numbers from `first` up to `end`.
struct Range {
  Index first = 0;
  Index end = 0;

  Index size() const { return end - first; }
  bool holds(Index item) const { return item >= first && item < end; }
  Range within(Range other) const {
    const Index from = std::max(first, other.first);
    return {from, std::max(from, std::min(end, other.end))};
  }
};

}  // namespace ddforce::ewald
