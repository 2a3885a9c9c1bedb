// From sources to a plane of the grid, and from the grid to targets: the vectorised loops.
//
// The grid is a stack of planes along the box's third edge. A plane is [row][node][component], with
// rows along the first edge that are padded at their end, so that no point wraps around within one.
#pragma once

#include <span>
#include <tuple>

#include "plugins/methods/ewald/layout.hpp"

namespace ddforce::ewald {

/// The first node that a point covers along each edge, and its phases there.
template <class Real>
struct Footprint {
  std::array<std::int32_t, 3> first;
  std::array<Real, 3> phase;
};

template <class Real>
struct GridSource {
  Footprint<Real> at;
  std::array<Real, kNyeComponents> nye;
};

template <class Real>
struct GridShape {
  std::array<Index, 3> nodes;
  Index row_length;  ///< in nodes, with the padding
  Index width;
  const Real* coefficients;  ///< of the window

  /// The first node along an edge of a point at this fraction of it, and the point's phase.
  std::pair<std::int32_t, Real> start(Index axis, double fraction) const {
    const Index count = nodes[axis];
    const double edge = fraction * static_cast<double>(count) - static_cast<double>(width) / 2;
    auto first = static_cast<Index>(edge);
    first += static_cast<Index>(static_cast<double>(first) < edge);
    const auto phase = static_cast<Real>(static_cast<double>(first) - edge - 0.5);
    if (first < 0) first += count;
    if (first < 0 || first >= count) first = (first % count + count) % count;
    return {static_cast<std::int32_t>(first), phase};
  }
  Footprint<Real> footprint(Vec3 fractions) const {
    Footprint<Real> at{};
    for (Index axis = 0; axis < 3; ++axis)
      std::tie(at.first[axis], at.phase[axis]) = start(axis, fractions[axis]);
    return at;
  }
};

template <class Real>
struct Spreading {
  /// Adds sources to the plane that is the `step`-th of those they cover.
  void (*spread)(const GridShape<Real>& shape, std::span<const GridSource<Real>> sources,
                 Index step, Real* plane);
  /// Adds to the stress at targets. `planes` goes on for a width past the last plane, and has NULL
  /// for those of other ranks.
  void (*gather)(const GridShape<Real>& shape, std::span<const Footprint<Real>> targets,
                 const Real* const* planes, Stress* stress);
};

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
