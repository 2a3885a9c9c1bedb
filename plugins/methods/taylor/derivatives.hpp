// Cartesian Taylor series of harmonic and biharmonic functions.
//
// As f_,zz = Laplacian(f) - f_,xx - f_,yy, such a series is fixed by the derivatives of f and of
// its Laplacian that are at most of first order in z: 2n + 1 of degree n, not (n + 1)(n + 2) / 2.
// B and C are the polynomials that these derivatives multiply.
#pragma once

#include <vector>

#include "plugins/support/series/polynomials.hpp"

namespace ddforce::taylor {

/// Where the derivative of order a in x and c <= 1 in z is among those of its degree.
constexpr Index coefficient(Index a, Index c) { return 2 * a + c; }

/// The product of two coefficients needs derivatives of the kernel with c <= 2. These are the place
/// of one of degree n, and how many there are up to a degree.
constexpr Index derivative(Index n, Index a, Index c) { return 3 * (n * (n + 1) / 2 + a) + c; }
constexpr Index derivative_count(Index degree) { return derivative(degree + 1, 0, 0); }

series::Polynomials taylor_polynomials(Index degree);

/// The derivatives of |x|^power up to a degree, in the order of `derivative`.
std::vector<double> radial_derivatives(Vec3 x, double power, Index degree);

}  // namespace ddforce::taylor
