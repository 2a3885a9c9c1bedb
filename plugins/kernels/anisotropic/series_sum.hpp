// Evaluates the series, compiled for each instruction set.
#pragma once

#include "plugins/kernels/anisotropic/profiles.hpp"
#include "plugins/kernels/anisotropic/series.hpp"

namespace ddforce::anisotropic {

struct SeriesRoutines {
  /// Each term S_l at unit vectors, as [direction][term][component].
  void (*terms)(const Series& series, std::span<const Vec3> directions, double* values);
  /// The whole field at any separations, as [separation][component].
  void (*sum)(const Series& series, const Profiles& profiles, std::span<const Vec3> separations,
              double* values);
  /// The same, turned into K.
  void (*tensors)(const Material& material, const Series& series, const Profiles& profiles,
                  std::span<const Vec3> separations, double* tensors);
};

SeriesRoutines pick_series_routines(int simd);

}  // namespace ddforce::anisotropic
