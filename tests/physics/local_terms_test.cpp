// The core force and the applied stress.
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

/// What these options add to the forces.
std::vector<Vec3> added_forces(const Network& network, const Settings& options) {
  std::vector<Vec3> forces = forces_on(network, 1e-3, options);
  const std::vector<Vec3> elastic = forces_on(network, 1e-3);
  for (Index i = 0; i < network.node_count(); ++i) forces[i] -= elastic[i];
  return forces;
}

double core_energy(const Network& network) {
  double energy = 0;
  for (Index i = 0; i < network.segment_count(); ++i) {
    const Vec3 line = line_of(network, i);
    const double screw = square(dot(network.burgers[i], normalized(line)));
    energy += norm(line) * (screw + (norm_squared(network.burgers[i]) - screw) / (1 - kNu));
  }
  return energy;
}

Network lines_of_unlike_strength() {
  Network network = sample_network(40, kPeriodic);
  for (Index i = 0; i < network.segment_count(); ++i) {
    network.burgers[i] = (1.0 + i % 5) * network.burgers[i];
  }
  return network;
}

TEST_CASE("the core force is minus the gradient of the core energy") {
  constexpr double kStep = 1e-3;
  const Network network = lines_of_unlike_strength();
  std::vector<Vec3> exact(network.node_count());
  for (Index node = 0; node < network.node_count(); ++node) {
    for (Index axis = 0; axis < 3; ++axis) {
      for (const double sign : {1, -1}) {
        Network moved = network;
        moved.positions[node][axis] += sign * kStep;
        exact[node][axis] -= 7 * sign * core_energy(moved) / (2 * kStep);
      }
    }
  }
  CHECK(relative_error(added_forces(network, {{"core_energy", "7"}}), exact) <= 1e-7);
}

TEST_CASE("an applied stress gives each end half of Peach and Koehler's force") {
  const Stress applied{{1, -2, 3, 0.4, -0.5, 0.6}};
  const Settings option{{"applied_stress", "1,-2,3,0.4,-0.5,0.6"}};
  const Network network = lines_of_unlike_strength();
  std::vector<Vec3> exact(network.node_count());
  for (Index i = 0; i < network.segment_count(); ++i) {
    for (const Index node : network.links[i]) {
      exact[node] += 0.5 * cross(applied * network.burgers[i], line_of(network, i));
    }
  }
  CHECK(relative_error(added_forces(network, option), exact) <= 1e-12);

  const std::vector<Vec3> point{{1, 2, 3}};
  const Stress added =
      stress_of(network, point, 1e-3, option)[0] - stress_of(network, point, 1e-3)[0];
  CHECK(relative_error<Stress>({added}, {applied}) <= 1e-12);
}

}  // namespace
}  // namespace ddforce::tests
