// An octave's responses (wave_response.hpp) at the nodes of a basis in depth, laid out for vectors.
#pragma once

#include "core/surfaces/depth_basis.hpp"
#include "core/surfaces/wave_decay.hpp"
#include "core/surfaces/wave_sums.hpp"

namespace ddforce::surfaces {

struct Wave {
  Vec3 vector;       ///< in the frame of the faces
  double weight;     ///< of the octave's filter
  double depth = 0;  ///< below which it is negligible
};

/// The waves are in *packs*, one to a lane. A complex value is a pack of real parts and then one of
/// imaginary parts. A matrix is cut into bands of three rows, each stored column by column.
struct WaveTables {
  struct Recipe {
    const Medium& medium;
    std::span<const Wave> waves;
    double thickness;  ///< infinite unless the waves join two faces
    double area;
    double accuracy;
    Index most_bytes;
  };

  WaveTables(const Team& team, int simd, const Recipe& recipe);

  Index packs_of(Index waves) const { return (waves + sums.lanes - 1) / sums.lanes; }
  Index field_bands() const { return (components + 2) / 3; }
  /// Those of the sources in one box: its virtual lines, and the traction on each face.
  Index amplitudes() const { return 3 + 3 * faces; }
  Index amplitude_bytes() const { return 2 * amplitudes() * packs * sums.lanes * sums.real_bytes; }

  WaveSums sums;
  Index packs;
  Index components;
  Index faces;
  DepthBasis of_sources;
  DepthBasis of_targets;
  /// For each pack: k_x and k_y over 2 pi;
  Buffer<std::byte> wavevectors;
  /// the matrix from [node][Nye tensor] to the tractions;
  Buffer<std::byte> tractions;
  /// and for each node the matrix from the amplitudes to the field.
  Buffer<std::byte> fields;
};

}  // namespace ddforce::surfaces
