// `ewald` has separate loops for each precision, instruction set and usual width of its window.
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("every width of ewald's window is as accurate as its planner assumes") {
  // So sheared that some columns of modes lie wholly on one side of zero.
  const Basis cell{{Vec3{300, 0, 0}, Vec3{140, 380, 0}, Vec3{-130, 170, 240}}};
  const Network network = sample_network(40, cell, kPeriodic);
  const std::vector<Vec3> exact = forces_on(network, 1e-8, kDirect);
  const auto check_width = [&](double tolerance, int width, const std::string& simd) {
    INFO("tol ", tolerance, ", width ", width, ", ", simd);
    const Settings settings{{"method", "ewald"}, {"order", text(width)}, {"simd", simd}};
    // The tol for which this width is planned, half of which is the far field's.
    const double planned = 2 * std::exp((1.2 - width) / 0.54);
    CHECK(relative_error(forces_on(network, tolerance, settings), exact) <= tolerance + planned);
  };
  for (int width = 2; width <= 10; ++width) check_width(1e-4, width, "auto");
  for (const int width : {7, 8, 9, 10, 11, 12, 16}) check_width(1e-7, width, "auto");
  check_width(1e-4, 7, "baseline");
  check_width(1e-7, 10, "baseline");
}

}  // namespace
}  // namespace ddforce::tests
