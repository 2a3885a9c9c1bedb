// Changes of a network's description that must leave its forces alone. Two evaluations that are
// each within the tolerance differ by at most twice that.
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

constexpr double kInvarianceTolerance = 1e-5;
constexpr Basis kLeaning{{Vec3{400, 0, 0}, Vec3{60, 350, 0}, Vec3{-40, 70, 450}}};

/// Runs check(network, its forces) in an open box, a wire, a slab and a periodic box.
template <class Check>
void in_every_box(const Check& check) {
  static const auto solved = [] {
    std::vector<std::pair<Network, std::vector<Vec3>>> list;
    for (const Periodicity periodic :
         {kOpen, {true, false, false}, {true, false, true}, kPeriodic}) {
      const Network network = sample_network(60, kLeaning, periodic);
      list.emplace_back(network, forces_on(network, kInvarianceTolerance));
    }
    return list;
  }();
  for (const auto& [network, forces] : solved) {
    const Periodicity periodic = network.box->periodic;
    INFO("periodic axes: ", axes_name(periodic));
    check(network, forces);
  }
}

void check_forces(const Network& network, const std::vector<Vec3>& expected,
                  const Settings& changes = {}) {
  CHECK(relative_error(forces_on(network, kInvarianceTolerance, changes), expected) <=
        2 * kInvarianceTolerance);
}

TEST_CASE("the forces on a closed network sum to zero") {
  in_every_box([](const Network& /*network*/, const std::vector<Vec3>& forces) {
    CHECK(imbalance(forces) <= kInvarianceTolerance);
  });
}

TEST_CASE("forces turn with the network") {
  constexpr Basis kTurn = 1.0 / 3 * Basis{{Vec3{2, 2, -1}, Vec3{-1, 2, 2}, Vec3{2, -1, 2}}};
  in_every_box([&](Network network, std::vector<Vec3> forces) {
    for (auto* rows : {&network.positions, &network.burgers, &forces}) {
      for (Vec3& row : *rows) row = kTurn.combine(row);
    }
    for (Vec3& edge : network.box->edges.edges) edge = kTurn.combine(edge);
    check_forces(network, forces);
  });
}

TEST_CASE("forces do not depend on where the network lies in its box") {
  in_every_box([](Network network, const std::vector<Vec3>& forces) {
    for (Vec3& position : network.positions) position += {123.4, -777.7, 2001.5};
    check_forces(network, forces);
  });
}

TEST_CASE("a segment may be reversed together with its Burgers vector") {
  in_every_box([](Network network, const std::vector<Vec3>& forces) {
    for (Index i = 0; i < network.segment_count(); i += 2) {
      std::swap(network.links[i][0], network.links[i][1]);
      network.burgers[i] = -network.burgers[i];
    }
    check_forces(network, forces);
  });
}

TEST_CASE("forces scale as mu b^2 in any unit of length") {
  in_every_box([](Network network, std::vector<Vec3> forces) {
    constexpr double kMetres = 2.5e-10;
    for (auto* rows : {&network.positions, &network.burgers}) {
      for (Vec3& row : *rows) row = kMetres * row;
    }
    network.box = Box{{}, kMetres * network.box->edges, network.box->periodic};
    for (Vec3& force : forces) force = 1e9 * square(kMetres) * force;
    check_forces(network, forces, {{"core_radius", text(kMetres)}, {"mu", text(1e9 * kMu)}});
  });
}

TEST_CASE("the force on a node that splits a segment is shared by its old ends") {
  in_every_box([](const Network& network, const std::vector<Vec3>& forces) {
    std::vector<Vec3> fine = forces_on(cut_segments(network, 0.3), kInvarianceTolerance);
    for (Index i = 0; i < network.segment_count(); ++i) {
      fine[network.links[i][0]] += 0.7 * fine[network.node_count() + i];
      fine[network.links[i][1]] += 0.3 * fine[network.node_count() + i];
    }
    CHECK(relative_error(fine, forces) <= 2 * kInvarianceTolerance);
  });
}

/// Three copies along the first edge. Segments that cross a face lead into the next copy.
Network tiled(const Network& network) {
  const Basis& edges = network.box->edges;
  const Index nodes = network.node_count();
  Network tiles = in_box({{3 * edges[0], edges[1], edges[2]}}, network.box->periodic);
  for (Index copy = 0; copy < 3; ++copy) {
    for (const Vec3 x : network.positions) tiles.add_node({}, x + 1.0 * copy * edges[0]);
    for (Index i = 0; i < network.segment_count(); ++i) {
      const auto [first, second] = network.links[i];
      const Vec3 jump = network.positions[first] + line_of(network, i) - network.positions[second];
      const Index next = (copy + 3 + std::lround(edges.dual().project(jump).x)) % 3;
      tiles.add_segment({copy * nodes + first, next * nodes + second}, network.burgers[i]);
    }
  }
  return tiles;
}

TEST_CASE("a box tiled with copies gives each the same forces") {
  in_every_box([](const Network& network, const std::vector<Vec3>& forces) {
    if (!network.box->periodic[0]) return;
    std::vector<Vec3> thrice;
    for (int copy = 0; copy < 3; ++copy) thrice.insert(thrice.end(), forces.begin(), forces.end());
    check_forces(tiled(network), thrice);
  });
}

TEST_CASE("another basis of the lattice gives the same forces, a left-handed one too") {
  // The segments are short enough to keep their nearest images in every basis.
  Network network = sample_network(60, kLeaning, kPeriodic);
  for (int round = 0; round < 3; ++round) network = cut_segments(network, 0.5);
  const std::vector<Vec3> forces = forces_on(network, kInvarianceTolerance);
  const auto [a, b, c] = kLeaning.edges;
  for (const Basis& edges : {Basis{{b, a, c}}, {{a, b + 2 * a, c - b}}, {{-c, a + b + c, -b}}}) {
    network.box->edges = edges;
    check_forces(network, forces);
  }
}

TEST_CASE("periodic stress has zero mean, also with a net Nye tensor") {
  // In so small a box the core smooths the stress, and the mean over a grid is exact.
  const Basis edges{{Vec3{6, 0, 0}, Vec3{1, 6, 0}, Vec3{0, -1, 7}}};
  Network network = in_box(edges, kPeriodic);
  add_endless_line(network, {1, 2, 3}, edges[0], 4, {0.3, 1, 0});
  add_endless_line(network, {4, 1, 0}, edges[1] + edges[2], 5, {1, 1, 1});
  const std::vector<Stress> stress =
      stress_of(network, grid_points(*network.box, {16, 16, 16}), 1e-4);
  Stress sum;
  double squares = 0;
  for (const Stress& row : stress) {
    sum += row;
    squares += norm_squared(row);
  }
  CHECK(squares > 0);
  CHECK(std::sqrt(norm_squared(sum) / squares / stress.size()) <= 1e-4);
}

}  // namespace
}  // namespace ddforce::tests
