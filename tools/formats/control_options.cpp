#include "tools/formats/control_options.hpp"

#include <numbers>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

// ParaDiS's defaults, which are those of tantalum at 600 K.
constexpr double kTantalumMu = 6.488424e10;
constexpr double kTantalumNu = 0.3327533;

/// Voigt's average, (C11 + C22 + C33 - C12 - C13 - C23 + 3 (C44 + C55 + C66)) / 15, of 3, 5, 21 or
/// 36 constants.
double voigt_shear_modulus(const std::vector<double>& c) {
  if (c.size() == 3) return (c[0] - c[1] + 3 * c[2]) / 5;
  if (c.size() == 5) return (7 * c[0] - 5 * c[1] - 4 * c[2] + 2 * c[3] + 12 * c[4]) / 30;
  if (c.size() != 21 && c.size() != 36) return 0;
  const auto at = [&c](int i, int j) {
    return c[6 * i + j - (c.size() == 21 ? i * (i + 1) / 2 : 0)];
  };
  return (at(0, 0) + at(1, 1) + at(2, 2) - at(0, 1) - at(0, 2) - at(1, 2) +
          3 * (at(3, 3) + at(4, 4) + at(5, 5))) /
         15;
}

class ControlTranslator {
 public:
  ControlTranslator(TextReader& reader, OptionTexts given)
      : reader_(reader), control_(read_control(reader)), options_(std::move(given)) {}

  ControlOptions translate() {
    if (!control_.core_radius && !options_.contains("core_radius")) {
      reader_.fail_at(0, "expected the core radius rc, or --core-radius beside the file");
    }
    options_.emplace("core_radius", text(control_.core_radius.value_or(0)));
    options_.emplace("applied_stress", comma_list(control_.applied_stress));
    choose_kernel();
    if (!options_.contains("surfaces")) explain_free_boundaries();
    const double mu = is_anisotropic() ? take_stiffness() : take_moduli();
    ForceModel model{control_.has_elastic_forces, {}};
    if (!options_.contains("core_energy")) model.cores = take_core_energy(mu);
    return {options_, model, control_.periodic, reader_.warnings()};
  }

 private:
  bool is_anisotropic() const { return options_.at("kernel") == "anisotropic"; }
  double number(const std::string& name) const { return to_real(options_.at(name)).value_or(0); }

  void explain_free_boundaries() {
    std::string axes;
    for (Index axis = 0; axis < 3; ++axis) {
      if (control_.periodic[axis] == false) axes += "xyz"[axis];
    }
    if (axes.empty()) return;
    const std::string remedy =
        axes.size() == 1
            ? " " + axes + " would add the image forces of those faces of the box"
            : " would add image forces along one axis, if the two others were periodic";
    reader_.warn_at(0, text("its boundaries along ", axes,
                            " are free, which leaves the solid infinite; --surfaces", remedy));
  }

  void choose_kernel() {
    const bool chosen = options_.contains("kernel") || options_.contains("stiffness");
    if (!chosen && control_.has_anisotropic_stiffness()) {
      reader_.warn_at(0,
                      "it holds anisotropic elastic constants, which are used only with --kernel "
                      "anisotropic; going on with shearModulus and pois");
    }
    options_.emplace("kernel", options_.contains("stiffness") ? "anisotropic" : "isotropic");
  }

  /// Returns the shear modulus that goes with it, as does take_moduli.
  double take_stiffness() {
    if (control_.stiffness.empty() && !options_.contains("stiffness")) {
      reader_.fail_at(0,
                      "the kernel anisotropic needs elasticConstantMatrix, or C11, C12 and C44, or "
                      "--stiffness beside the file");
    }
    options_.emplace("stiffness", comma_list(control_.stiffness));
    return voigt_shear_modulus(numbers_in(options_, "stiffness"));
  }

  double take_moduli() {
    const bool needs_moduli = !options_.contains("mu") || !options_.contains("nu");
    if (needs_moduli && control_.moduli_tables) look_up_moduli(*control_.moduli_tables);
    std::string defaults;
    const auto take = [&](const char* option, const char* key, std::optional<double> value,
                          double tantalum) {
      if (!options_.emplace(option, text(value.value_or(tantalum))).second || value) return;
      defaults += text(defaults.empty() ? "" : " and ", key, " = ", options_[option]);
    };
    take("mu", "shearModulus", control_.mu, kTantalumMu);
    take("nu", "pois", control_.nu, kTantalumNu);
    if (!defaults.empty()) {
      reader_.warn_at(
          0,
          text("a modulus is not given; going on with ParaDiS's default for tantalum, ", defaults));
    }
    return number("mu");
  }

  /// ParaDiS looks for the tables from the folder in which it runs, which is often the control
  /// file's.
  void look_up_moduli(const ModuliTables& tables) {
    const std::string folder = reader_.name().substr(0, reader_.name().rfind('/') + 1);
    const std::string stem =
        file_exists(tables.stem + ".c11.dat") ? tables.stem : folder + tables.stem;
    if (!file_exists(stem + ".c11.dat")) {
      return reader_.warn_at(
          tables.line, text("ecFile is left out, as its table ", shown(tables.stem + ".c11.dat"),
                            " is not found; ParaDiS would take shearModulus and pois from it"));
    }
    const auto look_up = [&](const char* ending) {
      TextReader table(stem + ending);
      return tabulated_modulus(table, tables.temperature, tables.pressure);
    };
    const std::vector constants{look_up(".c11.dat"), look_up(".c12.dat"), look_up(".c44.dat")};
    control_.mu = voigt_shear_modulus(constants);
    control_.nu = constants[1] / (2 * (constants[1] + constants[2]));  // ParaDiS's own choice
  }

  /// Sets the option, and returns the energies that replace it in a hexagonal crystal.
  std::optional<HexagonalCores> take_core_energy(double mu) {
    const double core_radius = number("core_radius");
    std::optional<HexagonalCores> cores = control_.hexagonal_cores;
    double energy = 0;
    if (cores) {
      for (std::size_t family = 0; family < 3; ++family) {
        cores->energies[family] =
            as_stress(cores->energies[family], mu, HexagonalCores::kKeys[family]);
      }
      energy = cores->energies[0];
    } else if (!control_.has_elastic_forces && !is_anisotropic()) {
      energy = control_.tension_factor * mu / 2;
    } else if (control_.core_energy) {
      energy = as_stress(*control_.core_energy, mu, "Ecore");
    } else if (core_radius > 0 && mu > 0) {
      energy = default_core_energy(mu, core_radius);
    }
    options_["core_energy"] = text(energy);
    return cores;
  }

  /// ParaDiS's isotropic build takes a core energy as a stress. Its anisotropic build takes a pure
  /// number, which is that stress over mu / 4 pi. A file does not say which build it is for, but
  /// its constants and the size of the value do.
  double as_stress(double value, double mu, const char* key) {
    const bool is_for_crystal =
        control_.has_anisotropic_stiffness() || (is_anisotropic() && !control_.stiffness.empty());
    const bool is_small = value < 1e-6 * mu ||
                          (is_anisotropic() && control_.has_anisotropic_stiffness() && value < 1e3);
    if (is_for_crystal && is_small) return value * mu / (4 * std::numbers::pi);
    if (is_anisotropic() && control_.has_anisotropic_stiffness()) {
      reader_.warn_at(0, text(key, " = ", value,
                              " is taken as a stress, though ParaDiS's anisotropic build would "
                              "take it as a pure number"));
    }
    return value;
  }

  TextReader& reader_;
  Control control_;
  OptionTexts options_;
};

}  // namespace

std::vector<double> numbers_in(const OptionTexts& options, const std::string& name) {
  std::vector<double> numbers;
  if (!options.contains(name)) return numbers;
  for (const std::string_view word : fields_of(options.at(name)))
    numbers.push_back(to_real(word).value_or(0));
  return numbers;
}

bool takes_segments_as_written(const OptionTexts& options) {
  return numbers_in(options, "fold_segments") == std::vector{0.0};
}

std::optional<FreeFaces> free_faces_in(const OptionTexts& options) {
  const auto given = options.find("surfaces");
  if (given == options.end() || given->second.find_first_of("xyz") != 0) return std::nullopt;
  const std::string& faces = given->second;
  const std::vector<double> radius = numbers_in(options, "core_radius");
  return FreeFaces{faces[0] - 'x',
                   {!faces.ends_with('+'), !faces.ends_with('-')},
                   radius.empty() ? 0 : 1e-3 * radius[0]};
}

ControlOptions read_control_options(TextReader& reader, const OptionTexts& given) {
  return ControlTranslator(reader, given).translate();
}

std::vector<std::string> warnings_of_recorded(const Recorded& recorded, const OptionTexts& given,
                                              const OptionTexts& in_use) {
  std::vector<std::string> warnings;
  std::vector<double> load = numbers_in(in_use, "applied_stress");
  load.resize(6);
  const Stress stress = recorded.applied_stress.value_or(Stress{});
  if (norm_squared(stress) > 0 && !given.contains("applied_stress") &&
      !std::ranges::equal(load, stress.voigt)) {
    warnings.push_back(text(recorded.applied_stress_place,
                            ": extstress is not applied; for that, pass --applied-stress ",
                            comma_list(stress.voigt), " (ExaDiS has the shears in another order)"));
  }
  const std::size_t constants = numbers_in(in_use, "stiffness").size();
  if (!recorded.rotated_crystal_place.empty() && (constants == 3 || constants == 5)) {
    warnings.push_back(text(recorded.rotated_crystal_place,
                            ": the crystal is rotated against the axes, along which these ",
                            constants,
                            " elastic constants are taken; give all 21 in the frame of the file"));
  }
  return warnings;
}

}  // namespace ddforce::tools
