// `ewald` with open axes, against `direct`, on the networks that strain it: thick, thin and flat
// ones, and regular arrays, whose aliases add in step.
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

constexpr Periodicity kSlab{true, true, false};
constexpr Periodicity kWire{true, false, false};
const Settings kMesh{{"method", "ewald"}};
const Settings kCopper{
    {"kernel", "anisotropic"}, {"stiffness", "168,121,75"}, {"miller", "1,1,0,-1,1,1,1,-1,2"}};

/// A slightly wavy line along x, which closes through the period.
void add_line(Network& network, double y, double z, Vec3 burgers, double wave) {
  constexpr int kNodes = 8;
  const double period = network.box->edges[0].x;
  std::vector<Vec3> nodes;
  nodes.reserve(kNodes);
  for (int k = 0; k < kNodes; ++k)
    nodes.push_back({period * k / kNodes, y + wave * std::sin(y + kPi * k / 4), z});
  add_polyline(network, nodes, burgers);
}

Network tilt_wall(Periodicity periodic) {
  Network network = in_box(brick({400, 400, 400}), periodic);
  for (int line = 0; line < 10; ++line) add_line(network, 40 * line + 3, 7, {0, 0, 1}, 4);
  return network;
}

/// In a plane normal to z.
std::vector<Vec3> points_at_height(const Network& network, double z) {
  std::vector<Vec3> points = scattered_points(network, 20);
  for (Vec3& point : points) point.z = z;
  return points;
}

void check_mesh(const Network& network, const std::vector<Vec3>& points) {
  Evaluator exact(material(1e-9, kDirect), network);
  const std::vector<Vec3> forces = exact.forces();
  const std::vector<Stress> stress = exact.stress_at(points);
  for (const double tol : {1e-2, 1e-3, 1e-5, 1e-7}) {
    INFO("tol ", tol);
    CHECK(relative_error(forces_on(network, tol, kMesh), forces) < tol);
    CHECK(relative_error(stress_of(network, points, tol, kMesh), stress) < tol);
  }
}

TEST_CASE("the mesh of a slab meets tol, whatever the slab's shape") {
  const Basis sheared{{Vec3{300, 0, 40}, Vec3{130, 380, -60}, Vec3{20, 50, 240}}};
  for (const Basis& cell : {brick({200, 200, 900}), brick({1500, 1500, 40}), sheared}) {
    INFO("thickness ", cell[2].z);
    const Network network = sample_network(42, cell, kSlab);
    check_mesh(network, scattered_points(network, 20));
  }
}

TEST_CASE("the mesh meets tol in a wire and in an open box, slender, flat or sheared") {
  const Basis sheared{{Vec3{300, 0, 40}, Vec3{130, 380, -60}, Vec3{20, 50, 240}}};
  for (const Periodicity periodic : {kWire, kOpen}) {
    for (const Basis& cell : {brick({900, 200, 200}), brick({60, 900, 900}), sheared}) {
      INFO("periodic ", periodic[0], ", length ", cell[0].x);
      const Network network = sample_network(42, cell, periodic);
      check_mesh(network, scattered_points(network, 20));
    }
  }
}

TEST_CASE("the mesh meets tol on a wall and on a pile-up in a wire, which have a net charge") {
  check_mesh(tilt_wall(kWire), points_at_height(tilt_wall(kWire), 100));
  Network pile_up = in_box(brick({200, 400, 400}), kWire);
  for (int line = 0; line < 9; ++line) add_line(pile_up, 4.0 * line * line, 0, {0, 1, 0}, 0.5);
  check_mesh(pile_up, points_at_height(pile_up, -300));
}

TEST_CASE("the mesh meets tol in a periodic box that is far thinner than its cutoff") {
  Network network = in_box(brick({60, 8000, 8000}), kPeriodic);
  Dice dice(3);
  for (int line = 0; line < 6; ++line)
    add_line(network, dice.between(0, 8000), dice.between(0, 8000), dice.in_cube(), 2);
  const std::vector<Vec3> exact = forces_on(network, 1e-7, {{"method", "spherical"}});
  for (const double tol : {1e-2, 1e-3, 1e-5}) {
    CHECK(relative_error(forces_on(network, tol, kMesh), exact) < tol);
  }
}

TEST_CASE("the mesh meets tol on small loops that lie far apart") {
  for (const Periodicity periodic : {kOpen, kWire, kSlab, kPeriodic}) {
    Network network = in_box(brick({3000, 3000, 3000}), periodic);
    for (const Vec3 centre : scattered_points(network, 12)) {
      std::vector<Vec3> corners = circular_loop(8, 5, {}).positions;
      for (Vec3& corner : corners) corner += centre;
      add_polyline(network, corners, {0.3, 0, 1});
    }
    check_mesh(network, points_at_height(network, 1400));
  }
}

TEST_CASE("a sheet with a net Burgers vector has its uniform stress far away, on both sides") {
  Network network = in_box(brick({100, 100, 100}), kSlab);
  add_line(network, 10, 0, {0.6, 0.8, 0}, 5);
  for (const double z : {-2000.0, 2000.0}) check_mesh(network, points_at_height(network, z));
}

TEST_CASE("the mesh meets tol beside a wall, and above an array of dipoles") {
  check_mesh(tilt_wall(kSlab), points_at_height(tilt_wall(kSlab), 100));
  Network dipoles = in_box(brick({300, 300, 100}), kSlab);
  for (int pair = 0; pair < 8; ++pair) {
    add_line(dipoles, 30 * pair, 50 * (pair % 3), {1, 1, 0}, 1);
    add_line(dipoles, 30 * pair + 4, 50 * (pair % 3) + 5, {-1, -1, 0}, 1);
  }
  for (const double z : {180.0, 345.0}) check_mesh(dipoles, points_at_height(dipoles, z));
}

TEST_CASE("the mesh meets tol on a wall in a crystal, with one periodic axis, two and three") {
  for (const Periodicity periodic : {kWire, kSlab, kPeriodic}) {
    Settings settings = kCopper;
    settings["method"] = "ewald";
    const Network wall = tilt_wall(periodic);
    CHECK(relative_error(forces_on(wall, 1e-2, settings), forces_on(wall, 5e-4, settings)) < 1e-2);
  }
}

TEST_CASE("a slab's mesh follows a network that moves along the open axis and thickens") {
  Network network = sample_network(42, brick({300, 300, 100}), kSlab);
  Evaluator context(material(1e-4, kMesh), network);
  for (int step = 0; step < 4; ++step) {
    for (Vec3& position : network.positions) position.z = 1.06 * position.z - 70;
    context.load(network);
    CHECK(relative_error(context.forces(), forces_on(network, 1e-6, kDirect)) < 1e-4);
  }
}

}  // namespace
}  // namespace ddforce::tests
