// The vectorised steps between the grid and its modes, for one row, line or column each:
//
//   field(x) = sum over k of  weight(k) K(k) nye(k) exp(i k.x).
#pragma once

#include "core/base/buffer.hpp"
#include "plugins/methods/ewald/band.hpp"

namespace ddforce::ewald {

/// What the modes are multiplied by.
struct Filter {
  const ddf_kernel_instance* kernel;
  const void* split;
  Layers layers;
};

/// One thread's arrays.
template <class Real>
struct Workspace {
  /// The wavevector, the Nye tensor and the field, as ddf_modes has them.
  static constexpr Index kModeArrays = 3 + 18 + 2 * DDF_MAX_COMPONENTS;

  void fit(Index room) {
    stride = round_up(room, 32) + 16;
    lines.resize(2 * stride * kCell);
    modes.assign(kModeArrays * stride, 0);
  }

  Index stride = 0;
  Buffer<Real> lines;
  Buffer<Real> modes;
};

/// A row in the grid starts with the node `origin`, and goes on round the period for `length`
/// nodes.
struct RowShape {
  Index origin;
  Index length;
};

template <class Real>
struct Transforms {
  using Line = typename Band<Real>::Line;
  using Column = typename Band<Real>::Column;

  /// Between a row, and a cell for each line.
  void (*row_to_lines)(const Band<Real>& band, RowShape shape, const Real* row, Real* cells,
                       Workspace<Real>& work);
  void (*lines_to_row)(const Band<Real>& band, RowShape shape, const Real* cells, Real* row,
                       Workspace<Real>& work);
  /// Between a line's cells, which are `stride` reals apart, and a cell for each of its columns.
  void (*line_to_columns)(const Line& line, const Real* cells, Index stride, Real* const* columns,
                          Workspace<Real>& work);
  void (*columns_to_line)(const Line& line, Real* const* columns, Real* cells, Index stride,
                          Workspace<Real>& work);
  /// Replaces the Nye tensor by the field. The column's cell in plane z of a layer is at
  /// planes[layer][z] + offset.
  void (*filter_column)(const Band<Real>& band, const Column& column, const Filter& filter,
                        std::array<Real* const*, 2> planes, Index offset, Workspace<Real>& work);
};

template <class Real>
Transforms<Real> pick_transforms(int simd);

}  // namespace ddforce::ewald
