// The inner loops of an octave, compiled for each instruction set: from the sources in a box to the
// amplitudes of its waves, and from those of the boxes around to the field along targets.
#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/geometry/body.hpp"

namespace ddforce::surfaces {

struct WaveTables;

/// A box of one side. Side 1 is seen inverted through a point, so that it looks like side 0.
struct BoxKey {
  Index side, x, y;

  // NOLINTNEXTLINE(modernize-use-nullptr): the linter takes the implied `!= 0` for a pointer's.
  auto operator<=>(const BoxKey&) const = default;
};

/// A part of a line within one box, for one Gauss rule.
struct Panel {
  BoxKey box;
  Segment segment;  ///< from the middle of the box, with the depth as its third coordinate
  Index owner;      ///< the segment,
  Stretch stretch;  ///< and the part of it
  Index points;     ///< none if it stands for the virtual line that begins at its start
  Index waves;      ///< so many reach it
};

/// The amplitudes of a box near some targets.
struct NearBox {
  const std::byte* amplitudes;
  double x, y;  ///< from its middle to that of the targets' box
  bool is_of_other_side;
};

/// Panels of one box, the shallowest first.
struct Bundle {
  std::span<const Panel> panels;
  std::byte* amplitudes = nullptr;  ///< of sources, to be written
  std::span<const NearBox> near;    ///< of targets
  double* moments = nullptr;        ///< along each of those, to be written
};

/// They take several bundles at once, so that each part of a table is fetched once for all.
struct WaveSums {
  void (*spread)(const WaveTables& tables, std::span<const Bundle> bundles,
                 Buffer<std::byte>& scratch);
  void (*gather)(const WaveTables& tables, std::span<const Bundle> bundles,
                 Buffer<std::byte>& scratch);
  void (*add_amplitudes)(Index bytes, const std::byte* more, std::byte* sum);
  Index lanes;
  Index real_bytes;
};

WaveSums pick_wave_sums(int simd, bool single_precision);

}  // namespace ddforce::surfaces
