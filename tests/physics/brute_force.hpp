// The integrals of Cai et al. 2006 by bisection and Gauss quadrature, for a core radius of one.
// They share no formula with the library.
#pragma once

#include "tests/support/scenes.hpp"

namespace ddforce::tests {

struct Straight {
  Vec3 start;
  Vec3 end;
  Vec3 burgers;
};

/// The forces that `source` puts on the two ends of `target`.
std::array<Vec3, 2> brute_pair_forces(const Straight& target, const Straight& source);

/// These take no periodic images.
std::vector<Vec3> brute_forces(const Network& network);
std::vector<Stress> brute_stress(const Network& network, const std::vector<Vec3>& points);

}  // namespace ddforce::tests
