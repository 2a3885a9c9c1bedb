// Lattices of every kind, for the tests of the core's geometry.
#pragma once

#include <doctest/doctest.h>

#include <vector>

#include "core/geometry/cell_stencil.hpp"
#include "core/geometry/lattice.hpp"
#include "tests/support/dice.hpp"

namespace ddforce::tests {

/// Open, periodic, thin, long and skewed, with edges of about 100.
inline std::vector<Lattice> sample_lattices() {
  const Basis cube = 100 * Basis::identity();
  const Basis thin{{Vec3{100, 0, 0}, Vec3{0, 90, 0}, Vec3{0, 0, 22}}};
  const Basis rod{{Vec3{30, 0, 0}, Vec3{0, 130, 0}, Vec3{0, 0, 25}}};
  const Basis skewed{{Vec3{100, 10, 0}, Vec3{145, 80, -10}, Vec3{-40, 35, 70}}};
  return {Lattice(),
          {Box({}, cube, {true, true, true}), 1},
          {Box({}, thin, {true, true, true}), 1},
          {Box({}, rod, {true, true, true}), 1},
          {Box({}, skewed, {true, true, true}), 1},
          {Box({}, skewed, {true, false, true}), 1},
          {Box({}, thin, {false, false, true}), 1}};
}

/// In the lattice's cell; half of the points crowd into a small part of it.
inline Vec3 random_point(Dice& dice, const Lattice& lattice) {
  Vec3 place = dice.coin() ? dice.in_cube(0, 1) : dice.in_cube(0, 0.1);
  for (Index axis = lattice.dimensions(); axis < 3; ++axis) place[axis] *= 100;
  return lattice.edges().combine(place);
}

}  // namespace ddforce::tests
