#include <doctest/doctest.h>

#include "core/base/error.hpp"
#include "tests/plugins/anisotropic/references.hpp"

namespace ddforce::testing {
namespace {

std::string fingerprint_of(std::vector<double> stiffness, Options others = {}) {
  others["stiffness"] = std::move(stiffness);
  return LoadedKernel(others, 0.1).traits().fingerprint;
}

void check_refused(Options options, std::string_view reason,
                   ddf_status status = DDF_INVALID_ARGUMENT) {
  CAPTURE(reason);
  options.insert({"stiffness", {168.4, 121.4, 75.4}});
  try {
    const LoadedKernel kernel(options, 1e-5);
    FAIL_CHECK("accepted");
  } catch (const Error& error) {
    const std::string message = error.what();
    CAPTURE(message);
    CHECK(error.status() == status);
    CHECK(message.find(reason) != std::string::npos);
  }
}

TEST_CASE("3, 5, 21 and 36 values can name the same crystal") {
  CHECK(fingerprint_of({168.4, 121.4, 75.4}) == fingerprint_of(Crystal::copper().values));
  CHECK(fingerprint_of({165, 31, 50, 62, 40}) ==
        fingerprint_of({165, 31, 50, 0, 0, 0, 165, 50, 0, 0, 0, 62, 0, 0, 0, 40, 0, 0, 40, 0, 67}));
  const Crystal crystal = Crystal::triclinic();
  std::vector<double> triangle;
  for (Index i = 0; i < 36; ++i) {
    if (i % 6 >= i / 6) triangle.push_back(crystal.values[i]);
  }
  CHECK(fingerprint_of(triangle) == fingerprint_of(crystal.values));
}

TEST_CASE("the fingerprint tells orientations and qmax apart, but not a symmetry of the crystal") {
  const std::vector copper{168.4, 121.4, 75.4};
  CHECK(fingerprint_of(copper) != fingerprint_of(copper, {{"qmax", {9}}}));
  CHECK(fingerprint_of(copper) !=
        fingerprint_of(copper, {{"miller", {1, 1, 0, -1, 1, 0, 0, 0, 1}}}));
  CHECK(fingerprint_of(copper) ==
        fingerprint_of(copper, {{"miller", {0, 2, 0, 0, 0, 1, 3, 0, 0}}}));
}

TEST_CASE("the modulus is the Voigt average, and one set of tables serves every unit") {
  const LoadedKernel gigapascals({{"stiffness", {168.4, 121.4, 75.4}}}, 0.1);
  const Index tables = LoadedKernel::tables_built();
  const LoadedKernel pascals({{"stiffness", {168.4e9, 121.4e9, 75.4e9}}}, 0.1);
  CHECK(LoadedKernel::tables_built() == tables);
  CHECK(gigapascals.traits().modulus == doctest::Approx((168.4 - 121.4 + 3 * 75.4) / 5));
  CHECK(pascals.traits().modulus == doctest::Approx(1e9 * gigapascals.traits().modulus));
}

TEST_CASE("a bad stiffness is refused with the reason") {
  check_refused({{"stiffness", {1, 2, 3, 4}}}, "or 36, got 4");
  check_refused({{"stiffness", {100, 120, 50}}}, "from C11 to C22 is not");
  check_refused({{"stiffness", {100, 100, 50}}}, "a cubic crystal needs C11 > |C12|");
  check_refused({{"stiffness", {100, 50, 0}}}, "from C11 to C44 is not");
  check_refused({{"stiffness", {0, 0, 0}}}, "must be positive definite");
  check_refused({{"stiffness", {165, 31, 90, 62, 40}}}, "a hexagonal crystal needs");
  Crystal lopsided = Crystal::copper();
  lopsided.values[6 * 1 + 4] = 5;
  check_refused(lopsided.options(), "must be symmetric, but C25 is 5 and C52 is 0");
}

TEST_CASE("a bad orientation is refused with the reason") {
  const std::vector<double> identity{1, 0, 0, 0, 1, 0, 0, 0, 1};
  check_refused({{"orientation", identity}, {"miller", identity}}, "set only one");
  check_refused({{"miller", {1, 1, 0}}}, "miller takes 9 values");
  check_refused({{"miller", {1, 0, 0, 0, 0, 0, 0, 0, 1}}}, "y axis has length 0");
  check_refused({{"miller", {1, 1, 0, -1, 1, 0, 1, 1, 1}}}, "between x and z is 0.816");
  check_refused({{"orientation", {1, 0, 0, 0, 1, 0, 0, 0, 2}}}, "z axis has length 2");
  check_refused({{"orientation", {0, 1, 0, 1, 0, 0, 0, 0, 1}}}, "left-handed");
}

TEST_CASE("a series that would be too long is refused") {
  check_refused({{"qmax", {-1}}}, "qmax must be from 1 to 127");
  check_refused({{"qmax", {128}}}, "got 128");
  check_refused(Crystal::with_ratio(2000).options(), "too anisotropic for the tolerance",
                DDF_UNSUPPORTED);
}

}  // namespace
}  // namespace ddforce::testing
