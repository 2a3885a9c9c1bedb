// The displacement gradient, against the stress and against what is known of it.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

/// Each point's tensor has its rows as edges.
std::vector<Basis> gradient_of(const Network& network, const std::vector<Vec3>& points,
                               const Settings& settings) {
  std::vector<Basis> gradients(points.size());
  Evaluator(settings, network)
      .call(ddf_gradient, std::ssize(points), reals(points), reals(gradients));
  return gradients;
}

Vec3 rotation_of(const Basis& g) {
  return 0.5 * Vec3{g[2].y - g[1].z, g[0].z - g[2].x, g[1].x - g[0].y};
}

struct CubicSolid {
  double c11, c12, c44;
  Settings options;

  std::vector<Stress> stress_from(const std::vector<Basis>& gradients) const {
    std::vector<Stress> stress;
    for (const Basis& g : gradients) {
      const double all = c12 * (g[0].x + g[1].y + g[2].z);
      stress.push_back(
          {{all + (c11 - c12) * g[0].x, all + (c11 - c12) * g[1].y, all + (c11 - c12) * g[2].z,
            c44 * (g[1].z + g[2].y), c44 * (g[0].z + g[2].x), c44 * (g[0].y + g[1].x)}});
    }
    return stress;
  }
};

constexpr double kLambda = 2 * kMu * kNu / (1 - 2 * kNu);
const CubicSolid kIsotropicSolid{kLambda + 2 * kMu, kLambda, kMu, {}};
const CubicSolid kCopperSolid{
    168, 121, 75, {{"kernel", "anisotropic"}, {"stiffness", "168,121,75"}}};

TEST_CASE(
    "stiffness times gradient is the stress, with an applied one, and methods agree on the "
    "rotation") {
  for (const Periodicity periodic : {kOpen, Periodicity{true, true, false}, kPeriodic}) {
    const Network network = sample_network(42, periodic);
    std::vector<Vec3> points = scattered_points(network, 20);
    points.insert(points.end(), network.positions.begin(), network.positions.begin() + 2);
    for (const CubicSolid* solid : {&kIsotropicSolid, &kCopperSolid}) {
      const Settings loaded =
          with(solid->options, {{"applied_stress", "0.03,-0.02,0.01,0.04,0,0.05"}});
      const std::vector<Stress> exact = stress_of(network, points, 1e-3, loaded);
      std::vector<Vec3> first_rotations;
      for (const char* method : {"ewald", "direct", "lagrange"}) {
        // A crystal's periodic tables for a tree take seconds, and know nothing of the field.
        if (solid == &kCopperSolid && periodic != kOpen && std::string(method) != "ewald") continue;
        INFO(method, " with periodic axes ", axes_name(periodic), " and C11 ", solid->c11);
        const Settings chosen{{"method", method},
                              {"depth", std::string(method) == "lagrange" ? "2" : "-1"}};
        const std::vector<Basis> found =
            gradient_of(network, points, material(1e-3, with(loaded, chosen)));
        CHECK(relative_error(solid->stress_from(found), exact) < 2e-3);
        std::vector<Vec3> rotations(found.size());
        std::ranges::transform(found, rotations.begin(), rotation_of);
        if (first_rotations.empty()) first_rotations = rotations;
        CHECK(relative_error(rotations, first_rotations) < 2e-3);
      }
    }
  }
}

TEST_CASE("a circuit of the gradient round a line gives its Burgers vector") {
  const Vec3 burgers{0.3, -0.8, 0.5};
  const Network loop = circular_loop(2000, 40, burgers);
  // Right-handed about the line, which runs along y where it crosses the x axis.
  constexpr Index kPoints = 96;
  std::vector<Vec3> points;
  std::vector<Vec3> steps;
  for (Index k = 0; k < kPoints; ++k) {
    const double angle = 2 * kPi * static_cast<double>(k) / kPoints;
    points.push_back(Vec3{2000, 0, 0} + 700 * Vec3{std::sin(angle), 0, std::cos(angle)});
    steps.push_back(2 * kPi * 700 / kPoints * Vec3{std::cos(angle), 0, -std::sin(angle)});
  }
  for (const CubicSolid* solid : {&kIsotropicSolid, &kCopperSolid}) {
    const std::vector<Basis> gradients = gradient_of(loop, points, material(1e-4, solid->options));
    Vec3 sum;
    for (Index k = 0; k < kPoints; ++k) sum += gradients[k].project(steps[k]);
    CHECK(norm(sum - burgers) < 2e-4);
  }
}

TEST_CASE("the gradient of an endless screw, core included") {
  Network screw = in_box(brick({100, 100, 100}), {false, false, true});
  add_endless_line(screw, {}, {0, 0, 100}, 5, {0, 0, 2});
  const std::vector<Vec3> points{{0.5, 0.2, 3}, {-3, 1, 50}, {20, -35, 77}};
  const std::vector<Basis> found = gradient_of(screw, points, material(1e-6));
  for (Index i = 0; i < 3; ++i) {
    const double squared = square(points[i].x) + square(points[i].y) + 1;
    const Vec3 exact =
        2 / (2 * kPi * squared) * (1 + 1 / squared) * Vec3{-points[i].y, points[i].x, 0};
    CHECK(norm(found[i][2] - exact) + norm(found[i][0]) + norm(found[i][1]) < 1e-5 * norm(exact));
  }
}

TEST_CASE("the gradient on the axis of a prismatic loop") {
  constexpr double kRadius = 1000;
  const Network loop = circular_loop(kRadius, 400, {0, 0, 1});
  for (const double z : {0.0, 500.0, 2000.0}) {
    // The derivative of u_z = (z / R - z r^2 / (2 (1 - nu) R^3)) / 2, where R^2 = r^2 + z^2.
    const double squared = square(kRadius) + square(z);
    const double exact = square(kRadius) / (2 * squared * std::sqrt(squared)) *
                         (1 - (square(kRadius) - 2 * z * z) / (2 * (1 - kNu) * squared));
    CHECK(gradient_of(loop, {{0, 0, z}}, material(1e-6))[0][2].z ==
          doctest::Approx(exact).epsilon(2e-4).scale(0));
  }
}

TEST_CASE("a tilt wall turns the lattice by b / d, and leaves no strain") {
  constexpr double kSpacing = 40;
  Network wall = in_box(brick({80, 2 * kSpacing, 100}), {true, true, false});
  for (const double y : {0.0, kSpacing})
    add_endless_line(wall, {0, y, 0}, {80, 0, 0}, 4, {0, 0, 1});
  for (const CubicSolid* solid : {&kIsotropicSolid, &kCopperSolid}) {
    const std::vector<Basis> sides =
        gradient_of(wall, {{5, 7, -300}, {9, 22, 300}}, material(1e-3, solid->options));
    const Vec3 turn = rotation_of(sides[1]) - rotation_of(sides[0]);
    CHECK(norm(turn - Vec3{-1 / kSpacing, 0, 0}) < 2e-3 / kSpacing);
    CHECK(std::abs(sides[1][1].z + sides[1][2].y) < 2e-3 / kSpacing);
  }
}

TEST_CASE("a large set of points goes in rounds, and each keeps its row") {
  const Network loop = circular_loop(100, 3, {1, 0, 1});
  const std::vector<Vec3> points =
      grid_points({{300, 0, 0}, brick({200, 200, 200}), kOpen}, {90, 90, 70});
  const std::vector<Basis> all = gradient_of(loop, points, material(1e-3, kDirect));
  for (const Index i : {Index{0}, std::ssize(points) / 2, std::ssize(points) - 1}) {
    const Basis alone = gradient_of(loop, {points[i]}, material(1e-6))[0];
    CHECK(norm(all[i][0] - alone[0]) < 2e-2 * norm(alone[0]));
  }
}

TEST_CASE("a method that cannot give the gradient names those that can") {
  CHECK_REFUSED(
      DDF_UNSUPPORTED, "chebyshev, direct, ewald, lagrange",
      gradient_of(circular_loop(9, 5, {1, 0, 0}), {{}}, material(1e-3, {{"method", "taylor"}})));
}

}  // namespace
}  // namespace ddforce::tests
