// Integrals of an even kernel over all the directions of a lattice's line, plane or space.
#pragma once

#include "core/plugins/kernel.hpp"

namespace ddforce {

class Directions {
 public:
  /// The first `dimensions` edges are the periods, and the others are normal to them. The rule is
  /// refined until the integral far outside the core changes by less than `tolerance`.
  Directions(const Kernel& kernel, const Basis& edges, int dimensions, double tolerance);

  /// Of K(radius n + offset) over the unit vectors n, whose measure is 2, 2 pi or 4 pi.
  Tensor integral_at(double radius, Vec3 offset = {}) const;

 private:
  void make_rule(const Basis& edges, int dimensions, Index order);

  const Kernel& kernel_;
  std::vector<Vec3> directions_;  // one of each opposite two
  std::vector<double> weights_;
};

}  // namespace ddforce
