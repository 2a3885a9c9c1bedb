#include "tools/formats/control.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "tools/formats/line_reader.hpp"
#include "tools/formats/parameters.hpp"

namespace ddforce::tools {
namespace {

/// Such as "hcp". The mobility law's name starts with it. Empty if the file names neither.
std::string crystal_type(const Parameters& keys) {
  const std::string named = lower_case(keys.word("materialTypeName"));
  return (named.empty() || named == "undefined" ? lower_case(keys.word("mobilityLaw")) : named)
      .substr(0, 3);
}

/// ParaDiS writes zeros for constants that it was not given.
std::vector<double> read_stiffness(const Parameters& keys, const TextReader& reader) {
  const auto is_set = [](double value) { return value != 0; };
  const auto matrix = keys.reals("elasticConstantMatrix", 36);
  if (matrix && std::any_of(matrix->begin(), matrix->end(), is_set)) return *matrix;

  const auto is_given = [&](const char* key) { return is_set(keys.real(key).value_or(0)); };
  const std::string type = crystal_type(keys);
  const bool has_hexagonal = is_given("C13") || is_given("C33");
  if (!has_hexagonal && !is_given("C11") && !is_given("C12") && !is_given("C44")) return {};
  const bool hexagonal = has_hexagonal && type != "bcc" && type != "fcc";
  std::vector<double> constants;
  for (const char* key : hexagonal ? std::vector{"C11", "C12", "C13", "C33", "C44"}
                                   : std::vector{"C11", "C12", "C44"}) {
    const auto value = keys.real(key);
    if (!value) reader.fail_at(0, text("expected ", key, " beside the other elastic constants"));
    constants.push_back(*value);
  }
  return constants;
}

HexagonalCores read_hexagonal_cores(const Parameters& keys, const TextReader& reader) {
  HexagonalCores cores;
  for (std::size_t family = 0; family < 3; ++family) {
    const char* key = HexagonalCores::kKeys[family];
    cores.energies[family] = keys.real(key).value_or(cores.energies[family]);
    if (cores.energies[family] < 0)
      reader.fail_at(keys.line(key), text("expected ", key, " of zero or more"));
  }
  cores.c_over_a = keys.real("cOVERa").value_or(cores.c_over_a);
  const auto rotation = keys.reals("rotationMatrix", 9);
  if (keys.real("useLabFrame").value_or(0) == 0 || !rotation) return cores;
  // The matrix takes the crystal's frame to the network's, once its rows are unit vectors.
  Basis rows = Basis::from(rotation->data());
  for (Vec3& row : rows.edges) row = normalized(row);
  if (!(std::abs(rows.determinant()) > 1e-3)) {
    reader.fail_at(keys.line("rotationMatrix"),
                   "expected a rotation as rotationMatrix, got a singular matrix");
  }
  cores.to_crystal = transposed(rows.dual());
  return cores;
}

void warn_of_missing_forces(const Parameters& keys, TextReader& reader) {
  const auto warn = [&](bool is_asked, const char* key, const char* force) {
    if (is_asked)
      reader.warn_at(keys.line(key), text(key, " asks for ", force, ", which ddforce leaves out"));
  };
  warn(keys.real("MDcore").value_or(0) != 0, "MDcore",
       "core energies fitted to atomistic results in place of Ecore");
  warn(keys.real("vacancyConcEquilibrium") > 0.0, "vacancyConcEquilibrium", "the osmotic force");
  warn(!keys.word("inclusionFile").empty(), "inclusionFile", "the stress of Eshelby inclusions");
  warn(keys.real("localRotation").value_or(0) != 0 && keys.real("FFTenabled").value_or(0) != 0,
       "localRotation", "the local rotation of the lattice");
}

/// Whether one letter added, dropped or changed, or two swapped, would make one name the other.
bool is_one_slip_apart(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  return (a.size() <= 1 && b.size() <= 1) ||
         (a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0]);
}

/// ParaDiS skips a key that it does not know, so a misspelt one leaves its default in force.
void warn_of_misspelt_keys(const Parameters& keys, TextReader& reader) {
  static const std::vector<std::string> kMeant{"shearModulus",
                                               "pois",
                                               "ecFile",
                                               "TempK",
                                               "pressure",
                                               "elasticConstantMatrix",
                                               "Ecore",
                                               "HCPEcoreA",
                                               "HCPEcoreC",
                                               "HCPEcoreCpA",
                                               "cOVERa",
                                               "mobilityLaw",
                                               "materialTypeName",
                                               "elasticinteraction",
                                               "TensionFactor",
                                               "appliedStress",
                                               "xBoundType",
                                               "yBoundType",
                                               "zBoundType"};
  for (const std::string& key : keys.keys()) {
    const std::string name = lower_case(key);
    // Those of an inclusion end in 2, as pois2.
    if (name.ends_with('2') || std::ranges::count(kMeant, name, lower_case) > 0) continue;
    const auto meant = std::ranges::find_if(kMeant, [&](const std::string& known) {
      return keys.line(known) == 0 && is_one_slip_apart(name, lower_case(known));
    });
    if (meant == kMeant.end()) continue;
    reader.warn_at(keys.line(key), text("the key ", shown(key),
                                        " is unknown and skipped; did you mean ", *meant, "?"));
  }
}

/// Linear between the two entries of `table` around x, whose numbers `value_of` gives.
template <class Table, class Value>
std::optional<double> interpolate(const Table& table, double x, const Value& value_of) {
  const auto above = table.lower_bound(x);
  if (above == table.end()) return std::nullopt;
  if (above->first == x) return value_of(above->second);
  if (above == table.begin()) return std::nullopt;
  const auto below = std::prev(above);
  const std::optional<double> low = value_of(below->second);
  const std::optional<double> high = value_of(above->second);
  if (!low || !high) return std::nullopt;
  return *low + (*high - *low) * (x - below->first) / (above->first - below->first);
}

}  // namespace

double HexagonalCores::energy_of(Vec3 burgers) const {
  constexpr double kMatch = 1e-4;  // As in ParaDiS, for each component.
  const Vec3 in_crystal = to_crystal.project(burgers);
  const Vec3 size = max(in_crystal, -in_crystal);
  const auto is_near = [&](double x, double y) {
    const Vec3 miss = size - Vec3{x, y, c_over_a};
    return std::max({std::abs(miss.x), std::abs(miss.y), std::abs(miss.z)}) < kMatch;
  };
  if (is_near(0, 0)) return energies[1];
  return energies[is_near(1, 0) || is_near(0.5, std::numbers::sqrt3 / 2) ? 2 : 0];
}

bool Control::has_anisotropic_stiffness() const {
  if (stiffness.empty()) return false;
  const double lambda = stiffness[1];
  const double shear = stiffness.back();
  const double axial = lambda + 2 * shear;
  std::vector<double> isotropic{axial, lambda, shear};
  if (stiffness.size() == 5) isotropic = {axial, lambda, lambda, axial, shear};
  if (stiffness.size() == 36) {
    isotropic = std::vector<double>(36);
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
  control.mu = keys.real("shearModulus");
  control.nu = keys.real("pois");
  if (!keys.word("ecFile").empty()) {
    control.moduli_tables = {keys.word("ecFile"), keys.real("TempK").value_or(600),
                             keys.real("pressure").value_or(0), keys.line("ecFile")};
  }
  control.core_radius = keys.real("rc");
  if (const auto energy = keys.real("Ecore"); energy >= 0.0) control.core_energy = energy;
  if (crystal_type(keys) == "hcp") control.hexagonal_cores = read_hexagonal_cores(keys, reader);
  control.has_elastic_forces = keys.real("elasticinteraction").value_or(1) != 0;
  control.tension_factor = keys.real("TensionFactor").value_or(1);
  control.applied_stress = keys.reals("appliedStress", 6).value_or(std::vector<double>(6));
  for (Index axis = 0; axis < 3; ++axis) {
    const auto type = keys.integer(text("xyz"[axis], "BoundType"), 0, 1);
    if (type) control.periodic[axis] = *type == 0;
  }
  control.stiffness = read_stiffness(keys, reader);
  warn_of_missing_forces(keys, reader);
  warn_of_misspelt_keys(keys, reader);
  return control;
}

double default_core_energy(double mu, double core_radius) {
  return mu / (4 * std::numbers::pi) * std::log(core_radius / 0.1);
}

double tabulated_modulus(TextReader& table, double temperature, double pressure) {
  constexpr double kMegabar = 1e11;
  using Isotherm = std::map<double, double>;
  std::map<double, Isotherm> isotherms;
  for (LineReader lines(table); lines.advance();) {
    const Vec3 row = lines.vector("a temperature, a pressure and a constant");
    isotherms[row.x][row.y] = row.z;
  }
  const auto value = interpolate(isotherms, temperature, [&](const Isotherm& isotherm) {
    return interpolate(isotherm, pressure / kMegabar, [](double constant) { return constant; });
  });
  if (!value)
    table.fail_at(
        0, text("the table does not cover TempK = ", temperature, " and pressure = ", pressure));
  return kMegabar * *value;
}

}  // namespace ddforce::tools
