#include "tests/tools/files.hpp"
#include "tools/formats/control_options.hpp"

namespace ddforce::tools {
namespace {

Control control_of(const std::string& bytes) {
  TextReader reader = TextReader::from_memory("input", bytes);
  return read_control(reader);
}

ControlOptions options_of(const std::string& bytes, const OptionTexts& given = {}) {
  TextReader reader = TextReader::from_memory("input", bytes);
  return read_control_options(reader, given);
}

double core_energy_of(const std::string& bytes, const OptionTexts& given = {}) {
  return numbers_in(options_of(bytes, given).options, "core_energy").at(0);
}

const std::string kOrdinary = "rc = 3 shearModulus = 5e10 pois = 0.3\n";

TEST_CASE("a control file gives the material, the load and the boundaries") {
  const Control control = control_of(sample("junction.ctrl"));
  CHECK(control.mu == 5.46e10);
  CHECK(control.nu == 0.324);
  CHECK(control.core_radius == 2.5);
  CHECK(control.applied_stress == std::vector{1e8, 0.0, -2e7, 0.0, 0.0, 5e6});
  CHECK(control.periodic == std::array<std::optional<bool>, 3>{std::nullopt, std::nullopt, false});
  CHECK(control.stiffness == std::vector{168.4e9, 121.4e9, 75.4e9});
  CHECK(control.has_anisotropic_stiffness());
}

TEST_CASE("absent keys get the defaults of ParaDiS") {
  const Control control = control_of("RC=1 rc = 3; Ecore = -1 C11 = 0");
  CHECK(control.core_radius == 3.0);
  CHECK(numbers_in(options_of("rc = 1").options, "mu") == std::vector{6.488424e10});
  CHECK(options_of("rc = 1").options.at("nu") == "0.3327533");
  CHECK_FALSE(control.core_energy);
  CHECK(control.stiffness.empty());
  CHECK(control_of("Ecore = 0").core_energy == 0.0);
  CHECK(default_core_energy(7.268e10, 1) == doctest::Approx(1.3317439832e10));
}

TEST_CASE("the matrix goes before single constants, and an isotropic one is no anisotropy") {
  const std::string matrix =
      "C11 = 9 C12 = 2 C44 = 1 elasticConstantMatrix = [ 4 2 2 0 0 0  2 4 2 0 0 0  2 2 4 0 0 0\n"
      "0 0 0 1 0 0  0 0 0 0 1 0  0 0 0 0 0 1 ]";
  CHECK(control_of(matrix).stiffness.size() == 36);
  CHECK_FALSE(control_of(matrix).has_anisotropic_stiffness());
  CHECK(control_of(edited(matrix, "2 2 4", "2 2 5")).has_anisotropic_stiffness());
  CHECK(control_of("C44=5 C33=4 C13=3 C12=2 C11=9").stiffness ==
        std::vector{9.0, 2.0, 3.0, 4.0, 5.0});
}

TEST_CASE("lists may be nested") {
  CHECK(control_of(
            "rotationMatrix = [ [1 0 0] [0 1 0] [0 0 1] ] appliedStress = [[1 2 3], [[4] 5 6]]")
            .applied_stress == std::vector{1.0, 2.0, 3.0, 4.0, 5.0, 6.0});
  CHECK_CONTAINS(refusal_of([] { control_of("edotdir = [[1 0 0]\nrc = 1"); }), "input:1: the list");
}

TEST_CASE("a key whose force is left out, or that seems misspelt, is named") {
  for (const std::string key :
       {"MDcore = 1", "vacancyConcEquilibrium = 1e-6", "inclusionFile = \"a.dat\"",
        "localRotation = 1 FFTenabled = 1", "apliedStress = [1 0 0 0 0 0]", "Ecoer = 0"}) {
    const std::vector<std::string> warnings = options_of(kOrdinary + key).warnings;
    REQUIRE(warnings.size() == 1);
    CHECK_CONTAINS(warnings[0], "input:2: ");
    CHECK_CONTAINS(warnings[0], key.substr(0, key.find(' ')));
  }
  CHECK(options_of(
            kOrdinary +
            "MDcore = 0 vacancyConcEquilibrium = -1 inclusionFile = \"\" ecFile = \"\" Ecore2 = 1 "
            "xBoundType = 0 TensionFactor = 2 HCPEcoreA = 1 mobilityLaw = BCC_0 newKey = 3")
            .warnings.empty());
}

TEST_CASE("a hexagonal crystal's Burgers vectors are told apart in the crystal's frame") {
  CHECK_FALSE(control_of("mobilityLaw = HCP_linear materialTypeName = BCC").hexagonal_cores);
  const HexagonalCores cores = control_of(
                                   "materialTypeName = \"HCP\" cOVERa = 1.6 useLabFrame = 1 "
                                   "rotationMatrix = [0 0 2  1 0 0  0 1 0]")
                                   .hexagonal_cores.value();
  CHECK(cores.energy_of({-1.6, 0, 0}) == 21.70031e9);
  CHECK(cores.energy_of({1.6, -0.5, 0.866025}) == 7.18520e9);
  CHECK(cores.energy_of({0, 1, 0}) == 18.06977e9);
  CHECK(cores.energy_of({3.2, 0, 0}) == 18.06977e9);
  CHECK_FALSE(
      options_of(kOrdinary + "mobilityLaw = HCP_linear", {{"core_energy", "5"}}).model.cores);
}

TEST_CASE(
    "a crystal's core energy goes with Voigt's shear modulus, however its constants are given") {
  const OptionTexts crystal{{"kernel", "anisotropic"}};
  const std::string cubic = "rc = 6 C11 = 170 C12 = 120 C44 = 75 ";
  const double expected = default_core_energy(55, 6);
  CHECK(core_energy_of(cubic, crystal) == doctest::Approx(expected));
  CHECK(core_energy_of(cubic + "Ecore = 4.094345", crystal) == doctest::Approx(expected));
  CHECK(core_energy_of("rc = 6", {{"stiffness",
                                   "170,120,120,0,0,0,170,120,0,0,0,170,0,0,0,75,0,0,75,0,75"}}) ==
        doctest::Approx(expected));
  CHECK(core_energy_of("rc = 6", {{"stiffness", "120,10,10,120,55"}}) == doctest::Approx(expected));
  // An isotropic run's Ecore is a stress, however small.
  CHECK(core_energy_of(kOrdinary + "Ecore = 4") == 4);
  CHECK_CONTAINS(options_of(cubic + "Ecore = 1e10", crystal).warnings.at(0),
                 "Ecore = 1e+10 is taken as a stress");
}

TEST_CASE("a rotated crystal is a warning beside elastic constants that lie along the axes") {
  const auto warnings = [](const std::string& rows, const char* stiffness) {
    const Network network = network_of(
        edited(sample("junction.exadis"), "crystal type 0", "crystal orientation " + rows));
    return warnings_of_recorded(network.recorded, {}, {{"stiffness", stiffness}});
  };
  CHECK_CONTAINS(warnings("0.6 0.8 0 -0.8 0.6 0 0 0 1", "3,2,1").at(0),
                 "input:6: the crystal is rotated");
  CHECK(warnings("0.6 0.8 0 -0.8 0.6 0 0 0 1", "").empty());
  CHECK(warnings("1 0 0 0 1 0 0 0 1", "3,2,1").empty());
}

TEST_CASE("mistakes in a control file are named") {
  const auto refused = [](const std::string& bytes) {
    return refusal_of([&] { control_of(bytes); });
  };
  CHECK_CONTAINS(refused("\nrc = 2,5"), "input:2: expected a finite number for rc, got '2,5'");
  CHECK_CONTAINS(refused("appliedStress = [1 2 3]"), "expected 6 values for appliedStress, got 3");
  CHECK_CONTAINS(refused("rc 2"), "input:1: expected 'key = value', got 'rc'");
  CHECK_CONTAINS(refused("# rc = 1"), "no keys");
  CHECK_CONTAINS(refused("rc ="), "expected a value after 'rc ='");
  CHECK_CONTAINS(refused("dirname = \"open"), "is not closed");
  CHECK_CONTAINS(refused("xBoundType = 2"), "from 0 to 1 for xBoundType");
  CHECK_CONTAINS(refused("C11 = 3 C12 = 1"), "expected C44");
  CHECK_CONTAINS(refused(sample("junction.data")), "expected a control file, got a data file");
  CHECK_CONTAINS(refusal(sample("junction.ctrl")), "pass that with --control");
}

}  // namespace
}  // namespace ddforce::tools
