// Boxes, networks and stress points at the edges of what is promised.
#include "tests/physics/brute_force.hpp"

namespace ddforce::tests {
namespace {

constexpr double kEdgeTolerance = 1e-3;

/// Forces and stress of the automatic choice and of a forced tree.
void check_methods(const Network& network, const std::vector<Vec3>& points, Evaluator& reference,
                   const Settings& options) {
  const std::vector<Vec3> forces = reference.forces();
  const std::vector<Stress> stress = reference.stress_at(points);
  for (const Settings& method : {Settings{}, {{"method", "spherical"}, {"depth", "2"}}}) {
    Evaluator evaluator(material(kEdgeTolerance, with(options, method)), network);
    INFO("method ", evaluator.get("method"));
    CHECK(relative_error(evaluator.forces(), forces) <= kEdgeTolerance);
    CHECK(relative_error(evaluator.stress_at(points), stress) <= kEdgeTolerance);
  }
}

void check_against_direct(const Network& network, const std::vector<Vec3>& points,
                          const Settings& options = {}) {
  Evaluator direct(material(kEdgeTolerance / 30, with(options, kDirect)), network);
  check_methods(network, points, direct, options);
}

void check_against_direct(const Network& network) {
  check_against_direct(network, scattered_points(network, 30));
}

TEST_CASE("boxes of aspect ratio 50") {
  for (const Vec3 sides : {Vec3{40, 40, 2000}, {2000, 40, 2000}}) {
    INFO("first side ", sides.x);
    // `direct` would sum thousands of images, so a mesh and a tree judge each other.
    const Network network = generate({"loops", 28, 1, brick(sides), kPeriodic});
    const std::vector<Vec3> points = scattered_points(network, 30);
    Evaluator reference(material(kEdgeTolerance / 100, {{"method", "ewald"}}), network);
    check_methods(network, points, reference, {});
  }
}

TEST_CASE("every combination of periodic axes") {
  for (int axes = 0; axes < 8; ++axes) {
    const Periodicity periodic{(axes & 1) != 0, (axes & 2) != 0, (axes & 4) != 0};
    INFO(axes_name(periodic));
    check_against_direct(sample_network(40, periodic));
  }
}

TEST_CASE("a wire is the sum of its images") {
  const Network wire = generate({"loops", 14, 1, brick({100, 100, 100}), {false, true, false}});
  // The stress of a loop falls as r^-3, so images beyond the n-th add about n^-2 of the first's.
  Network images;
  for (int image = -300; image <= 300; ++image) {
    std::vector<Vec3> corners = wire.positions;
    for (Vec3& corner : corners) corner.y += 100 * image;
    add_polyline(images, corners, wire.burgers[0]);
  }
  const std::vector<Vec3> points = scattered_points(wire, 4);
  CHECK(relative_error(stress_of(wire, points, 1e-4), brute_stress(images, points)) <= 1e-4);
}

TEST_CASE("segments of almost half the box, among short ones") {
  Network network = sample_network(40, kPeriodic);
  add_polyline(network, {{0, 0, 0}, {199, 199, 199}, {10, 390, 250}, {-150, 195, 120}}, {1, 0, 0});
  check_against_direct(network);
}

TEST_CASE("nodes and stress points on faces, edges, corners and lines") {
  Network network = in_box(brick({256, 256, 256}), kPeriodic);
  add_endless_line(network, {0, 0, 0}, {256, 0, 0}, 4, {1, 1, 0});
  add_endless_line(network, {128, 256, 64}, {0, 0, 256}, 8, {1, 0, 1});
  add_polyline(network, {{256, 64, 64}, {256, 128, 64}, {0, 128, 128}, {0, 64, 128}}, {1, 0, 0});
  std::vector<Vec3> points = network.positions;
  points.insert(points.end(), {{256, 256, 256}, {32, 0, 0}, {128, 128, 0}, {-1e-14, 96, 64}});
  check_against_direct(network, points);
}

TEST_CASE("nodes and stress points many boxes away are their images") {
  const Network network = sample_network(40, kPeriodic);
  const std::vector<Vec3> points = scattered_points(network, 10);
  Network scattered = network;
  std::vector<Vec3> far_points = points;
  Dice dice(3);
  for (auto* rows : {&scattered.positions, &far_points}) {
    for (Vec3& row : *rows) row[dice.below(3)] += 400.0 * (dice.below(2001) - 1000);
  }
  CHECK(relative_error(forces_on(scattered, 1e-5), forces_on(network, 1e-5)) <= 2e-5);
  CHECK(relative_error(stress_of(scattered, far_points, 1e-5), stress_of(network, points, 1e-5)) <=
        2e-5);
}

TEST_CASE("a box far from the origin") {
  const Vec3 shift{3e8, -1e8, 2e8};
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(40, periodic);
    Network far = network;
    far.box->origin += shift;
    for (Vec3& position : far.positions) position += shift;
    CHECK(relative_error(forces_on(far, 1e-5), forces_on(network, 1e-5)) <= 2e-5);
    far.box->origin = {};
    CHECK(relative_error(forces_on(far, 1e-5), forces_on(network, 1e-5)) <= 2e-5);
  }
}

TEST_CASE("a core radius of 5 % of the box") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(60, periodic);
    check_against_direct(network, scattered_points(network, 30), {{"core_radius", "20"}});
  }
}

TEST_CASE("networks of zero, one and two segments") {
  for (const Periodicity periodic : {kOpen, {true, true, false}, kPeriodic}) {
    Network network = in_box(brick({100, 100, 100}), periodic);
    for (const Settings& method : every_method()) {
      CHECK(forces_on(network, kEdgeTolerance, method).empty());
      CHECK(norm_squared(stress_of(network, {{1, 2, 3}}, kEdgeTolerance, method)[0]) == 0);
    }
    add_polyline(network, {{10, 20, 30}, {40, 35, 20}}, {1, 0, 1}, false);
    check_against_direct(network);
    add_polyline(network, {{90, 20, 70}, {60, 50, 95}}, {0, 1, 1}, false);
    check_against_direct(network);
  }
}

TEST_CASE("a node without segments, and segments without a Burgers vector, get no force") {
  Network network = circular_loop(10, 5, {});
  CHECK(forces_on(network, kEdgeTolerance) == std::vector<Vec3>(5));
  network = circular_loop(10, 5, {0, 0, 1});
  network.add_node({}, {1e6, 0, 0});
  CHECK(forces_on(network, kEdgeTolerance).back() == Vec3{});
}

TEST_CASE("far more stress points than segments") {
  const Network loop = generate({"single-loop", 3, 1, std::nullopt, kOpen});
  check_against_direct(loop, scattered_points(loop, 20000));
}

TEST_CASE("empty space costs nothing") {
  const auto cells = [](double distance) {
    Network network = circular_loop(50, 200, {0, 0, 1});
    std::vector<Vec3> corners = network.positions;
    for (Vec3& corner : corners) corner += distance * Vec3{1, 0.7, 0.4};
    add_polyline(network, corners, {1, 0, 0});
    Evaluator evaluator(material(kEdgeTolerance, {{"method", "taylor"}}), network);
    CHECK(relative_error(evaluator.forces(), forces_on(network, 1e-5, kDirect)) <= kEdgeTolerance);
    return evaluator.number("count.cells");
  };
  CHECK(cells(1e6) <= 2 * cells(1e3));
}

TEST_CASE("a dense cluster in a large box") {
  check_against_direct(generate({"cluster", 200, 1, std::nullopt, {true, false, false}}));
}

TEST_CASE("a box that is strained a little every step") {
  const Network start = sample_network(40, kPeriodic);
  for (const Settings& method : {Settings{}, {{"method", "lagrange"}, {"depth", "2"}}}) {
    Evaluator running(material(kEdgeTolerance, method));
    for (const double strain : {0.0, 1e-6, 2e-5, 1e-3, 2e-2}) {
      const Basis stretch{{Vec3{1 + strain, 0, 0}, Vec3{strain, 1, 0}, Vec3{0, 0, 1 - strain}}};
      Network network = start;
      for (Vec3& position : network.positions) position = stretch.combine(position);
      for (Vec3& edge : network.box->edges.edges) edge = stretch.combine(edge);
      running.load(network);
      INFO(running.get("method"), " at a strain of ", strain);
      CHECK(relative_error(running.forces(), forces_on(network, 1e-4, kDirect)) <= kEdgeTolerance);
    }
  }
}

TEST_CASE("as many stress points as Gauss points are not taken to lie on the lines") {
  const Network network = sample_network(1400, kOpen);
  for (const char* method : {"spherical", "taylor"}) {
    Evaluator context(material(1e-3, {{"method", method}}), network);
    const auto gauss_points = [&] {
      return std::lround(context.number("count.points") / context.number("count.passes"));
    };
    context.stress_at({{2000, 0, 0}});
    std::vector<Vec3> points = scattered_points(network, gauss_points());
    for (Vec3& point : points) point.x += 1200;
    context = Evaluator(material(1e-3, {{"method", method}}), network);
    const std::vector<Stress> found = context.stress_at(points);
    const double order = context.number("chosen.order");
    INFO(std::string(method));
    REQUIRE(gauss_points() == std::ssize(points));
    CHECK(relative_error(found, stress_of(network, points, 1e-6, kDirect)) < 1e-3);
    points.pop_back();
    Evaluator one_fewer(material(1e-3, {{"method", method}}), network);
    one_fewer.stress_at(points);
    CHECK(one_fewer.number("chosen.order") == order);
  }
}

}  // namespace
}  // namespace ddforce::tests
