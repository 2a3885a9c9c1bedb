// The symmetries that a cell shares with the kernel. Each turns one offset's translation into
// another's, which then needs no SVD of its own: 316 offsets come from 16 in a cube.
//
// They are found by trial, among the 48 ways to permute and reverse the edges. How the field's
// components turn is found by trial too, so any field is served. K is odd or even, so the inversion
// is always a symmetry.
#pragma once

#include <array>
#include <vector>

#include "plugins/methods/chebyshev/interaction.hpp"

namespace ddforce::chebyshev {

/// Takes v to the vector of components signs[i] * v[axes[i]].
struct SignedPermutation {
  std::array<Index, 3> axes;
  Vec3 signs;

  Vec3 operator()(Vec3 v) const {
    return {signs.x * v[axes[0]], signs.y * v[axes[1]], signs.z * v[axes[2]]};
  }
  bool diagonal() const { return axes == std::array<Index, 3>{0, 1, 2}; }
};

/// The two sides of a translation.
enum Side : std::uint8_t { kLocals, kMultipoles };

struct Symmetry {
  SignedPermutation edges;
  /// K(image of r) = components[kLocals] K(r) components[kMultipoles]^T, with K as outputs x
  /// inputs.
  std::array<Dense, 2> components;
  /// It changes the signs of an expansion's coefficients, and nothing else.
  bool reflection;

  /// The coefficient of `term` goes to the term `image`, times `sign`.
  struct Move {
    Index image;
    double sign;
  };
  Move move(Index term, Index order) const;
};

/// The identity comes first.
std::vector<Symmetry> find_symmetries(const interpolation::FarKernel& kernel,
                                      const interpolation::Geometry& geometry);

/// Offsets sorted into classes that a group of symmetries maps onto one another.
struct Orbits {
  struct Member {
    Index leader;
    Index symmetry;  ///< takes the leader to this offset
  };
  std::vector<Vec3> leaders;
  std::vector<Member> members;  ///< one for each offset
};

Orbits find_orbits(const std::vector<Symmetry>& group, const std::vector<Vec3>& offsets);

}  // namespace ddforce::chebyshev
