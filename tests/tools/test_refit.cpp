#include "tests/support/dice.hpp"
#include "tests/tools/shell.hpp"
#include "tools/refit/fit.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE("the fit finds the coefficients behind sums of models") {
  tests::Dice dice(1);
  CostFit fit;
  for (int i = 0; i < 30; ++i) {
    const Vec3 work = dice.in_cube(1, 9);
    fit.add(work.z * (5 + 3 * work.x) + 0.5 * work.y * work.y,
            {{work.z, {"line", {10, 1}, {1, work.x}}}, {1, {"parabola", {2}, {work.y * work.y}}}});
  }
  fit.add(0, {{1, {"never_ran", {1}, {1}}}});
  CHECK(fit.typical_miss() > 0.2);
  std::vector<double> found;
  for (const auto& [name, coefficient] : fit.solve())
    found.push_back(coefficient.old_value * coefficient.factor);
  CHECK(relative_difference(found, {5, 3, 0.5}) < 0.01);
  CHECK(fit.typical_miss() < 0.01);
  CHECK(slope_of({{1, 5}, {2, 3}, {4, -1}}) == doctest::Approx(-2));
}

/// The numbers in the row that starts with a word.
std::vector<double> row_of(const Run& run, const std::string& word) {
  INFO(run.out, run.log);
  REQUIRE(run.status == 0);
  const std::size_t start = run.out.find('\n' + word + ' ');
  REQUIRE(start != std::string::npos);
  const std::string line = run.out.substr(start + 1, run.out.find('\n', start + 1) - start - 1);
  std::vector<double> numbers;
  for (const std::string_view cell : split(line, ' ')) {
    if (const auto number = to_real(cell)) numbers.push_back(*number);
  }
  return numbers;
}

TEST_CASE_FIXTURE(Shell, "refitting finds the rates of the error models again") {
  const Run refit = run("'" DDFORCE_REFIT "' errors kSplitDecay kSeriesRatio");
  for (const char* name : {"kSplitDecay", "kSeriesRatio"}) {
    const std::vector<double> old_and_new = row_of(refit, name);
    CHECK(old_and_new.at(1) == doctest::Approx(old_and_new.at(0)).epsilon(0.1));
  }
  CHECK(run("'" DDFORCE_REFIT "' errors kNothing").status == 2);
}

TEST_CASE_FIXTURE(Shell, "a method's costs are measured beside those that it planned") {
  const Run refit = run("'" DDFORCE_REFIT "' method spherical --set tol=1e-2");
  for (const char* work : {"translation", "cell", "point"}) {
    const std::vector<double> order_planned_measured = row_of(refit, work);
    CHECK(order_planned_measured.size() == 3);
    CHECK(std::ranges::min(order_planned_measured) > 0);
  }
}

}  // namespace
}  // namespace ddforce::tools
