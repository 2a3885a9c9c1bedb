// What a ParaDiS control file says that bears on the forces, key by key. control_options.hpp turns
// it into the library's options.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

/// In a hexagonal crystal ParaDiS ignores Ecore, and takes a core energy by the Burgers vector.
struct HexagonalCores {
  static constexpr std::array kKeys{"HCPEcoreA", "HCPEcoreC", "HCPEcoreCpA"};

  std::array<double, 3> energies{18.06977e9, 21.70031e9, 7.18520e9};  ///< In the order of kKeys.
  double c_over_a = 1.568;
  Basis to_crystal = Basis::identity();  ///< Its rows give a vector's components in the crystal.

  /// That of <a>, <c> or <c+a>. Any other Burgers vector counts as <a>.
  double energy_of(Vec3 burgers) const;
};

/// Tables of the cubic constants against temperature and pressure, which replace mu and nu.
struct ModuliTables {
  std::string stem;  ///< Of the files stem.c11.dat, stem.c12.dat and stem.c44.dat.
  double temperature = 0;
  double pressure = 0;
  Index line = 0;
};

struct Control {
  std::optional<double> mu;
  std::optional<double> nu;
  std::optional<ModuliTables> moduli_tables;
  std::vector<double> stiffness;  ///< None, or 3, 5 or 36 values as for --stiffness.

  std::optional<double> core_radius;
  std::optional<double> core_energy;  ///< Ecore, unless it is negative.
  std::optional<HexagonalCores> hexagonal_cores;
  /// False for the line tension model, whose core energy follows from the tension factor.
  bool has_elastic_forces = true;
  double tension_factor = 1;

  std::vector<double> applied_stress;
  std::array<std::optional<bool>, 3> periodic;

  bool has_anisotropic_stiffness() const;
};

/// A key that asks for a force that ddforce lacks, or that seems misspelt, is a warning of the
/// reader.
Control read_control(TextReader& reader);

/// mu / 4 pi * ln(a / 0.1), with the core radius a in units of b.
double default_core_energy(double mu, double core_radius);

/// One of the moduli tables at a temperature and a pressure, by bilinear interpolation. Its rows
/// are `temperature pressure value`, in K and Mbar; the pressure and the result are in Pa.
double tabulated_modulus(TextReader& table, double temperature, double pressure);

}  // namespace ddforce::tools
