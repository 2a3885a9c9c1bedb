// The isotropic stress as seven potentials, and how their expansions are stored.
//
// A point source with Burgers vector b and line element l gives, with commas for derivatives,
//   H_ab = (1/r)_,i ((e_i x b)_a l_b + (e_i x b)_b l_a) / 4 pi      six harmonic potentials,
//   psi  = R_,i (b x l)_i / 4 pi                                    a biharmonic one,
//   stress_ab = H_ab + (psi_,ab - delta_ab psi_,cc) / (1 - nu),     where psi_,cc = H_cc.
//
// A method brings 2n + 1 harmonic polynomials B of each degree n, and for each a partner C of
// degree n + 2 whose Laplacian is B. A local expansion holds the potentials' coefficients of these
// polynomials, and a multipole their moments. Both use coordinates in which the cell has size one.
//
// An expansion of order p is exact for a kernel of degree p in the positions of source and target.
// As sources are dipoles and psi is differentiated twice, that takes degrees p + 1 and p + 2.
#pragma once

#include <array>

#include "core/math/vec3.hpp"

namespace ddforce::series {

/// Channels 0 to 5 are the H_ab, in Voigt order. The last two are the B and C parts of psi.
constexpr Index kChannels = 8;
constexpr Index kPsi = 6;
constexpr Index kPsiPartner = 7;

/// One value for each channel. Row n^2 + k of an expansion belongs to the k-th B of degree n.
template <class Real>
struct alignas(kChannels * sizeof(Real)) Row {
  std::array<Real, kChannels> values;

  Real& operator[](Index channel) { return values[channel]; }
  const Real& operator[](Index channel) const { return values[channel]; }
};

/// The same value in every channel.
template <class Real>
Row<Real> uniform_row(double value) {
  Row<Real> row{};
  row.values.fill(static_cast<Real>(value));
  return row;
}

/// Factors of a translation. The moments of B in psi go with the kernel R / 2, all else with 1 / r.
template <class Real>
Row<Real> kernel_row(double harmonic, double biharmonic) {
  Row<Real> row = uniform_row<Real>(harmonic);
  row[kPsi] = static_cast<Real>(biharmonic);
  return row;
}

constexpr Index multipole_degree(Index order) { return order + 1; }
constexpr Index local_degree(Index order) { return order + 2; }
constexpr Index row_count(Index degree) { return (degree + 1) * (degree + 1); }

/// A multipole-to-local translation to prepare.
struct Shot {
  Vec3 separation;  ///< the target's centre minus the source's, in cell sizes
  Index order = 0;
  double opening = 1;  ///< a cell's longest diagonal over the distance
};

}  // namespace ddforce::series
