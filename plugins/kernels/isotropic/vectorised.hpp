// The isotropic kernel's inner loops, compiled for each instruction set.
#pragma once

#include <array>
#include <span>

#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"
#include "plugins/kernels/isotropic/split.hpp"

namespace ddforce::isotropic {

/// A point source. Its position is high + low, so that single precision loses nothing between
/// points that are close to each other and far from the origin.
template <class Real>
struct PackedPoint {
  std::array<Real, 3> high;
  std::array<Real, 3> low;
  std::array<Real, 3> burgers;  ///< b / 8 pi
  std::array<Real, 3> line;     ///< dl
  std::array<Real, 3> edge;     ///< b x dl / (4 pi (1 - nu))
  Real inverse_softening_squared;
};

struct PointSum {
  const Split* split;
  const void* packed;
  std::span<const Index> sources;
  std::span<const Vec3> targets;
  std::span<Stress> stress;
};

/// `edge_factor` is 1 / (1 - nu).
struct Routines {
  void (*point_stress)(double edge_factor, const ddf_columns& items);
  void (*segment_stress)(double edge_factor, const ddf_columns& items);
  void (*sum_points)(const PointSum& sum);
  void (*long_range)(double edge_factor, const Split& split, const ddf_modes& modes);
  Index lanes;  ///< of sum_points
};

Routines pick_routines(int simd, bool single_precision);

}  // namespace ddforce::isotropic
