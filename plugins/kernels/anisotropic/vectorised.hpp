// The anisotropic kernel's inner loops, compiled for each instruction set.
#pragma once

#include "plugins/kernels/anisotropic/hinges.hpp"
#include "plugins/kernels/anisotropic/split.hpp"
#include "plugins/support/fields.hpp"

namespace ddforce::anisotropic {

struct PointSum {
  const Split* split;
  const void* packed;
  std::span<const Index> sources;
  std::span<const Vec3> targets;
  double* field;  ///< a row for each target, to be added to
};

/// For one field. The gradient has no routines for pairs.
struct Routines {
  void (*point_field)(const Field& field, const ddf_columns& items);
  void (*segment_field)(const Field& field, const ArcRules& rules, const ddf_columns& items);
  void (*pack_points)(std::span<const ddf_point> points, void* packed);
  void (*sum_points)(const Field& field, const PointSum& sum);
  void (*sum_pairs)(const Field& field, const Split* split, std::array<Index, 2> points,
                    std::span<const ddf_pair> pairs);
  void (*integrate_hinges)(const Field& field, const HingeRules& rules,
                           std::span<const ddf_pair> pairs, std::uint8_t* is_done);
  void (*long_range)(const Material& material, const Split& split, const ddf_modes& modes);
  Index packed_bytes;
};

Routines pick_routines(int simd, bool single_precision, FieldKind kind);

}  // namespace ddforce::anisotropic
