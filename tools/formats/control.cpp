#include "tools/formats/control.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tools/formats/parameters.hpp"

namespace ddforce::tools {
namespace {

/// ParaDiS writes zeros for constants that it was not given.
std::vector<double> read_stiffness(const Parameters& keys, const TextReader& reader) {
  const auto is_set = [](double value) { return value != 0; };
  const auto matrix = keys.reals("elasticConstantMatrix", 36);
  if (matrix && std::any_of(matrix->begin(), matrix->end(), is_set)) return *matrix;

  const auto is_given = [&](const char* key) { return is_set(keys.real(key).value_or(0)); };
  const bool hexagonal = is_given("C13") || is_given("C33");
  if (!hexagonal && !is_given("C11") && !is_given("C12") && !is_given("C44")) return {};
  std::vector<double> constants;
  for (const char* key : hexagonal ? std::vector{"C11", "C12", "C13", "C33", "C44"}
                                   : std::vector{"C11", "C12", "C44"}) {
    const auto value = keys.real(key);
    if (!value) reader.fail_at(0, text("expected ", key, " beside the other elastic constants"));
    constants.push_back(*value);
  }
  return constants;
}

}  // namespace

bool Control::has_anisotropic_stiffness() const {
  if (stiffness.empty()) return false;
  const double lambda = stiffness[1];
  const double shear = stiffness.back();
  const double axial = lambda + 2 * shear;
  std::vector<double> isotropic{axial, lambda, shear};
  if (stiffness.size() == 5) isotropic = {axial, lambda, lambda, axial, shear};
  if (stiffness.size() == 36) {
    isotropic.assign(36, 0);
    for (Index i = 0; i < 3; ++i) {
      for (Index j = 0; j < 3; ++j) isotropic[6 * i + j] = i == j ? axial : lambda;
      isotropic[7 * (i + 3)] = shear;
    }
  }
  return !std::equal(stiffness.begin(), stiffness.end(), isotropic.begin(),
                     [axial](double a, double b) { return std::abs(a - b) <= 1e-5 * axial; });
}

Control read_control(TextReader& reader) {
  const Parameters keys(reader);
  if (keys.reached_nodal_data()) reader.fail_at(0, "expected a control file, got a data file");
  if (keys.empty()) reader.fail_at(0, "expected a control file, got a file with no keys in it");
  Control control;
  control.mu = keys.real("shearModulus").value_or(control.mu);
  control.nu = keys.real("pois").value_or(control.nu);
  control.core_radius = keys.real("rc");
  if (const auto energy = keys.real("Ecore"); energy >= 0.0) control.core_energy = energy;
  control.applied_stress = keys.reals("appliedStress", 6).value_or(std::vector<double>(6));
  for (Index axis = 0; axis < 3; ++axis) {
    const auto type = keys.integer(text("xyz"[axis], "BoundType"), 0, 1);
    if (type) control.periodic[axis] = *type == 0;
  }
  control.stiffness = read_stiffness(keys, reader);
  return control;
}

double default_core_energy(double mu, double core_radius) {
  return mu / (4 * std::numbers::pi) * std::log(core_radius / 0.1);
}

}  // namespace ddforce::tools
