// The tolerance is relative to the result, also where that is much smaller than its terms.
#include "tests/physics/brute_force.hpp"

namespace ddforce::tests {
namespace {

constexpr double kCancellingTolerance = 1e-2;

/// Where the exact forces are zero, the scale is mu b^2 length / (4 pi line spacing).
void check_no_force(const Network& network) {
  const double length = norm(line_of(network, 0));
  const double spacing =
      std::sqrt(network.box->edges.determinant() / (length * network.segment_count()));
  const double scale = kMu * norm_squared(network.burgers[0]) * length / (4 * kPi * spacing);
  for (const Settings& method : every_method()) {
    INFO(method.at("method"));
    CHECK(relative_error(forces_on(network, kCancellingTolerance, method),
                         std::vector<Vec3>(network.node_count()), scale) <= kCancellingTolerance);
  }
}

TEST_CASE("a finely cut straight line feels no force") {
  for (const Periodicity periodic : {Periodicity{false, false, true}, kPeriodic}) {
    INFO(axes_name(periodic));
    Network network = in_box(brick({400, 400, 400}), periodic);
    add_endless_line(network, {131, 77, 5}, {0, 0, 400}, 150, {0.6, 0, 0.8});
    check_no_force(network);
  }
}

TEST_CASE("a regular array of like lines feels no force") {
  Network network = in_box(brick({400, 400, 400}), kPeriodic);
  for (const double x : {0, 1, 2}) {
    for (const double y : {0, 1, 2}) {
      add_endless_line(network, {17 + x * 400 / 3, 45 + y * 400 / 3, 0}, {0, 0, 400}, 8, {1, 0, 0});
    }
  }
  check_no_force(network);
}

TEST_CASE("a finely cut circle, whose neighbours' pushes nearly cancel") {
  const Network loop = circular_loop(2000, 600, {1, 0, 0.5});
  const std::vector<Vec3> exact = forces_on(loop, 1e-8, kDirect);
  for (const Settings& method : every_method()) {
    INFO(method.at("method"));
    CHECK(relative_error(forces_on(loop, 1e-3, method), exact) <= 1e-3);
  }
}

TEST_CASE("stress far outside closed loops") {
  const Network loops = sample_network(56, kOpen);
  for (const double distance : {3, 30, 300}) {
    std::vector<Vec3> points = scattered_points(loops, 20);
    for (Vec3& point : points) point = 400 * distance * normalized(point);
    const std::vector<Stress> exact = brute_stress(loops, points);
    for (const Settings& method :
         {Settings{}, kDirect, {{"method", "spherical"}, {"depth", "3"}}}) {
      Evaluator evaluator(material(1e-3, method), loops);
      INFO(evaluator.get("method"), " at ", distance, " boxes");
      CHECK(relative_error(evaluator.stress_at(points), exact) <= 1e-3);
    }
  }
}

TEST_CASE("the shear stress of a tilt wall, which dies away exponentially") {
  constexpr double kSpacing = 2e4;  // so that the core's share, (a / x)^2, is negligible
  Network wall = in_box(kSpacing * Basis::identity(), {false, true, true});
  add_endless_line(wall, {}, {0, 0, kSpacing}, 6, {1, 0, 0});
  for (const double distance : {0.3, 1.0, 1.5}) {
    const double x = 2 * kPi * distance;
    const double y = 2 * kPi * 0.1;
    const double exact = kMu / (2 * (1 - kNu) * kSpacing) * x * (std::cosh(x) * std::cos(y) - 1) /
                         square(std::cosh(x) - std::cos(y));
    const Stress found = stress_of(wall, {kSpacing * Vec3{distance, 0.1, 0.37}}, 1e-2)[0];
    INFO("at ", distance, " spacings");
    CHECK(std::abs(found[5] - exact) <= 1e-2 * std::sqrt(norm_squared(found)));
  }
}

}  // namespace
}  // namespace ddforce::tests
