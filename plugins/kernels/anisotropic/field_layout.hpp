// Decides what a field's table keeps.
//
// Neighbouring bins of nearness form a shell. Across a shell the profiles are nearly of low rank,
// so the field is a sum of a few layers: a function of the direction times an amplitude that
// depends on the radius. Each layer is a polynomial on every patch, and where its amplitude is
// small, fewer of its degrees are used.
#pragma once

#include <optional>

#include "plugins/kernels/anisotropic/patches.hpp"

namespace ddforce::anisotropic {

constexpr Index kMostLayers = 8;

/// How to read the table within one bin. A cell is one patch of a shell, as
/// [layer][polynomial][component], and a shell's cells lie in the order of the patches.
struct BinReading {
  double edge;
  double inverse_width;
  int32_t shell_start;
  int32_t cell_size;
  int32_t layers;
  std::array<uint16_t, kMostLayers> layer_starts;
  std::array<uint8_t, kMostLayers> degrees;  ///< how many are used
};

struct Layer {
  std::vector<double> mixture;  ///< of the series' terms
  Index degrees = 0;            ///< how many are stored
};

struct Shell {
  Index start = 0;
  Index cell_size = 0;
  std::vector<Layer> layers;
};

struct FieldLayout {
  std::vector<Shell> shells;
  std::vector<BinReading> bins;
  /// The layers' amplitudes in powers of the place in the bin, as [bin][power][kMostLayers].
  std::vector<double> amplitudes;
  Index powers = 0;
  Index degrees = 0;  ///< the most of any layer
  Index size = 0;     ///< of all cells, in reals
};

/// Nothing if the tolerance is out of reach with `largest_size` reals.
std::optional<FieldLayout> lay_out_field(plugin::Host host, const Material& material,
                                         const Patches& patches, const Profiles& profiles,
                                         double tolerance, Index largest_size);

}  // namespace ddforce::anisotropic
