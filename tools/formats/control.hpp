// What a ParaDiS control file says about the material, the load and the boundaries.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

/// The defaults are those of ParaDiS.
struct Control {
  double mu = 6.488424e10;
  double nu = 0.3327533;
  std::optional<double> core_radius;
  std::optional<double> core_energy;  ///< Without one, default_core_energy applies.
  std::vector<double> applied_stress;
  std::array<std::optional<bool>, 3> periodic;
  std::vector<double> stiffness;  ///< None, or 3, 5 or 36 values as for --stiffness.

  bool has_anisotropic_stiffness() const;
};

Control read_control(TextReader& reader);

/// mu / 4 pi * ln(a / 0.1), with the core radius a in units of b.
double default_core_energy(double mu, double core_radius);

}  // namespace ddforce::tools
