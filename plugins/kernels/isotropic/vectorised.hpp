// The isotropic kernel's inner loops, compiled for each instruction set.
#pragma once

#include <span>

#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"
#include "plugins/kernels/isotropic/split.hpp"
#include "plugins/support/fields.hpp"

namespace ddforce::isotropic {

struct PointSum {
  const Split* split;
  const void* packed;
  std::span<const Index> sources;
  std::span<const Vec3> targets;
  double* field;  ///< a row for each target, to be added to
};

/// For one field. `edge_factor` is 1 / (1 - nu). The gradient has no routines for pairs.
struct Routines {
  void (*point_field)(double edge_factor, const ddf_columns& items);
  void (*segment_field)(double edge_factor, const ddf_columns& items);
  void (*pack_points)(double edge_factor, std::span<const ddf_point> points, void* packed);
  void (*sum_points)(double edge_factor, const PointSum& sum);
  void (*sum_pairs)(double edge_factor, const Split* split, std::array<Index, 2> points,
                    std::span<const ddf_pair> pairs);
  void (*integrate_pairs)(double edge_factor, double tolerance, std::span<const ddf_pair> pairs,
                          std::uint8_t* is_done);
  void (*long_range)(double edge_factor, const Split& split, const ddf_modes& modes);
  Index packed_bytes;
};

Routines pick_routines(int simd, bool single_precision, FieldKind kind);

}  // namespace ddforce::isotropic
