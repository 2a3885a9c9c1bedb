// From the Gauss points of segments to the grid, and back: the vectorised loops.
#pragma once

#include <span>

#include "core/geometry/segment.hpp"
#include "core/math/gauss.hpp"
#include "plugins/methods/ewald/layout.hpp"

namespace ddforce::ewald {

/// The grid as a point sees it.
template <class Real>
struct GridView {
  std::array<Index, 3> nodes;
  Index width;
  const Real* coefficients;  ///< of the window

  /// to_steps.project(x - corner) is where the window of a point at x begins, in steps from the
  /// start of each row, and from the first row and plane. It covers the next `width` nodes.
  Basis to_steps;
  Vec3 corner;

  /// Node i of row j in plane k is at values + planes[k][j] + i kNode. All three go on round their
  /// periods for a width, so that no window wraps. A plane that is NULL is left out.
  Real* values;
  const Index* const* planes;
};

/// The components on the second layer, each in an array of its own, so that a vector holds a
/// stretch of a row. A node's place in one is its place in the grid over kNode. Each array is
/// followed by finite values for a whole window.
template <class Real>
struct Extras {
  const Real* values;
  Index stride;
};

template <class Real>
struct Spreading {
  using Rule = std::span<const QuadratureNode>;

  void (*spread)(const GridView<Real>& grid, Index layer, std::span<const Segment> sources,
                 Rule rule);
  /// Adds to a row of moments for each target. `grid` is the first layer.
  void (*gather)(const GridView<Real>& grid, Extras<Real> extras, const Layers& layers,
                 std::span<const Segment> targets, Rule rule, double* moments);
};

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
