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

/// Where a pass adds its components: row i of moments starts at `first` + 2 i `components`.
struct Moments {
  double* first;
  Index components;
  Index count;  ///< in this pass
};

template <class Real>
struct Spreading {
  using Rule = std::span<const QuadratureNode>;

  void (*spread)(const GridView<Real>& grid, std::span<const Segment> sources, Rule rule);
  void (*gather)(const GridView<Real>& grid, std::span<const Segment> targets, Rule rule,
                 Moments moments);
};

template <class Real>
Spreading<Real> pick_spreading(int simd, Index width);

}  // namespace ddforce::ewald
