// Seeded sample networks. Lengths are in units of the Burgers vector, which is a bcc <111>.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tools/network/network.hpp"

namespace ddforce::tools {

struct Recipe {
  /// "loops"        circular loops that stay inside the cell; by default the 210 of Chen et al.
  /// "single-loop"  their triangle, inside one of 4 x 4 x 4 cells
  /// "lines"        wavy lines that close through the periodic faces, with no net Nye tensor
  /// "cluster"      a dense ball of small loops, and a few large ones far around it
  std::string kind = "loops";
  /// Exactly this many; 0 gives the kind's default.
  Index segments = 0;
  std::uint64_t seed = 1;
  /// Without one, a cube that grows with the segments so that their density stays the same.
  std::optional<Basis> cell = std::nullopt;
  Periodicity periodic{true, true, true};
};

/// The side of the cube that a recipe without a cell gets.
double default_side(const Recipe& recipe);

/// A closed network in a box centred on the origin.
Network generate(const Recipe& recipe);

}  // namespace ddforce::tools
