// From sources to a plane of the grid, and from the grid to targets: the vectorised loops.
//
// The grid is a stack of planes along the box's third edge. A plane is [row][node][component], with
// rows along the first edge that are padded at their end, so that no point wraps around within one.
#pragma once

#include <span>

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
};

template <class Real>
struct Spreading {
  /// Adds sources to the plane that is the `step`-th of those they cover.
  void (*spread)(const GridShape<Real>& shape, std::span<const GridSource<Real>> sources,
                 Index step, Real* plane);
  /// Writes the field at targets. `planes` goes on for a width past the last plane, and has NULL
  /// for those of other ranks.
  void (*gather)(const GridShape<Real>& shape, std::span<const Footprint<Real>> targets,
                 const Real* const* planes, PassValues* values);
};

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
