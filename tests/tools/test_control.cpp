#include "tests/tools/files.hpp"
#include "tools/formats/control.hpp"

namespace ddforce::tools {
namespace {

Control control_of(const std::string& bytes) {
  TextReader reader = TextReader::from_memory("input", bytes);
  return read_control(reader);
}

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
  CHECK(control.mu == 6.488424e10);
  CHECK(control.nu == 0.3327533);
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
