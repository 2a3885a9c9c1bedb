// Many small integrals of one kind, held as columns so that they are done a vector at a time.
#pragma once

#include "core/field/gauss_points.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

/// Each row is a panel, the part of a target segment from u = from to from + width, and a source.
struct PanelBatch {
  static constexpr Index kRows = 64;
  using Column = std::array<double, kRows>;

  // In:
  alignas(64) std::array<Column, 3> offset{};  ///< from the source's start to the panel's
  std::array<Column, 3> span{};                ///< the panel's vector
  std::array<Column, 3> line{};
  std::array<Column, 3> burgers{};
  // Out: the means over the panel of the field, and of the field times the place in the panel.
  std::array<Column, DDF_MAX_COMPONENTS> total{};
  std::array<Column, DDF_MAX_COMPONENTS> moment{};

  struct Owner {
    double* moments;
    double from;
    double width;
  };
  std::array<Owner, kRows> owners{};
  Index count = 0;

  bool is_full() const { return count == kRows; }
  void push(Vec3 to_start, Vec3 panel, Vec3 source, Vec3 its_burgers, const Owner& owner) {
    const auto put = [row = count](std::array<Column, 3>& columns, Vec3 v) {
      columns[0][row] = v.x;
      columns[1][row] = v.y;
      columns[2][row] = v.z;
    };
    put(offset, to_start);
    put(span, panel);
    put(line, source);
    put(burgers, its_burgers);
    owners[count++] = owner;
  }
};

struct PanelRoutines {
  /// The source's exact field, at `order` Gauss points of the panel.
  void (*integrate_exactly)(const Kernel& kernel, Index order, PanelBatch& batch);
  /// Minus what the sum over softened Gauss points gives.
  void (*remove_points)(const Kernel& kernel, PointOrders orders, PanelBatch& batch);
};

PanelRoutines pick_panel_routines(int simd);

}  // namespace ddforce
