// Reduction of a lattice's basis, and wrapping into its cell.
#include "tests/core/lattices.hpp"

namespace ddforce::tests {
namespace {

bool is_whole(Vec3 v) {
  return norm(v - Vec3{std::round(v.x), std::round(v.y), std::round(v.z)}) < 1e-6;
}

/// The same lattice in a badly skewed basis, of either hand.
Basis scrambled(Basis edges, Dice& dice) {
  for (int round = 0; round < 6; ++round) {
    const Index axis = dice.below(3);
    edges[axis] += static_cast<double>(dice.below(5) - 2) * edges[(axis + 1 + round % 2) % 3];
  }
  if (dice.coin()) std::swap(edges[0], edges[1]);
  return edges;
}

TEST_CASE("reduction gives a compact right-handed basis of the same lattice") {
  Dice dice(1);
  for (int round = 0; round < 300; ++round) {
    INFO("round ", round);
    const Basis plain = dice.cell(10, 100);
    const Lattice lattice(Box({}, scrambled(plain, dice), {true, true, true}), 1);
    const Basis& edges = lattice.edges();
    for (const Vec3 edge : edges.edges) CHECK(is_whole(plain.dual().project(edge)));
    CHECK(edges.determinant() == doctest::Approx(plain.determinant()));
    // Minkowski's bound is sqrt(2), and the reduction stops a little short of his.
    CHECK(norm(edges[0]) * norm(edges[1]) * norm(edges[2]) <= 1.5 * edges.determinant());

    double shortest = lattice.shortest_period();
    for_each_offset(2, [&](Coordinates offset) {
      if (offset != Coordinates{})
        shortest = std::min(shortest, norm(plain.combine(to_vec3(offset))));
    });
    CHECK(lattice.shortest_period() <= 1.02 * shortest);
  }
}

TEST_CASE("open axes are unit normals, and points wrap into the cell along the others") {
  Dice dice(2);
  for (const Lattice& lattice : sample_lattices()) {
    const Vec3 x = 1e4 * dice.in_cube();
    const Vec3 turns = lattice.dual().project(lattice.cell_of(x));
    const Vec3 place = lattice.dual().project(x - lattice.cell_of(x));
    CHECK(is_whole(turns));
    for (Index axis = 0; axis < 3; ++axis) {
      if (axis < lattice.dimensions()) {
        CHECK((place[axis] >= 0 && place[axis] <= 1));
      } else {
        CHECK(std::abs(turns[axis]) < 1e-9);
        CHECK(norm(lattice.edges().project(lattice.edges()[axis]) - Basis::identity()[axis]) <
              1e-9);
      }
    }
  }
}

}  // namespace
}  // namespace ddforce::tests
