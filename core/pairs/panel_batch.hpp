// Many small integrals of one kind, held as columns so that they are done a vector at a time.
#pragma once

#include "core/field/gauss_points.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

constexpr Index kPanelRows = 64;
using PanelColumn = std::array<double, kPanelRows>;

/// Where a panel's points lie along the target. Gauss's rule is taken in x, from `low` to low +
/// width, and u = centre + x. If `scale` is not zero, u = centre + scale sinh(x) instead, which
/// crowds the points towards a source that passes at that distance from the centre.
struct PanelMap {
  alignas(64) PanelColumn centre{};
  PanelColumn scale{};
  PanelColumn low{};
  PanelColumn width{};

  void copy_row(Index to, const PanelMap& other, Index from) {
    centre[to] = other.centre[from];
    scale[to] = other.scale[from];
    low[to] = other.low[from];
    width[to] = other.width[from];
  }
};

/// Each row is a panel, which is a part of a target segment, and a source.
struct PanelBatch {
  static constexpr Index kRows = kPanelRows;
  using Column = PanelColumn;

  // In:
  PanelMap map;
  std::array<Column, 3> offset{};  ///< from the source's start to the map's centre
  std::array<Column, 3> span{};    ///< the target's vector
  std::array<Column, 3> line{};
  std::array<Column, 3> burgers{};
  // Out: the integrals over the panel of the field, and of the field times u.
  std::array<Column, DDF_MAX_COMPONENTS> total{};
  std::array<Column, DDF_MAX_COMPONENTS> moment{};

  std::array<double*, kRows> owners{};  ///< the moments that those belong to
  Index count = 0;

  bool is_full() const { return count == kRows; }
  void push(Vec3 to_centre, Vec3 target, Vec3 source, Vec3 its_burgers, double* owner) {
    const auto put = [row = count](std::array<Column, 3>& columns, Vec3 v) {
      columns[0][row] = v.x;
      columns[1][row] = v.y;
      columns[2][row] = v.z;
    };
    put(offset, to_centre);
    put(span, target);
    put(line, source);
    put(burgers, its_burgers);
    owners[count++] = owner;
  }
};

struct PanelRoutines {
  /// The source's exact field, at `order` Gauss points of the panel.
  void (*integrate_exactly)(const Kernel& kernel, Index order, PanelBatch& batch);
  /// Minus what the sum over softened Gauss points gives, for whole targets with a centre of zero.
  void (*remove_points)(const Kernel& kernel, PointOrders orders, PanelBatch& batch);
};

PanelRoutines pick_panel_routines(int simd);

}  // namespace ddforce
