// How `tol` is shared among the approximations, and every constant of the core that it rests on.
//
// Each approximation makes an error that is a fraction of the terms that it handles. Usually the
// result is about as large as those terms, and the fractions are fixed shares of `tol`. Where the
// terms nearly cancel, the shares are divided by a margin, which plan/margins.hpp measures.
// `ddforce-refit errors` measures the fitted constants again, on generated networks.
#pragma once

#include "core/math/vec3.hpp"

namespace ddforce {

/// How many times larger than usual the near and the far terms are beside the result.
struct Margins {
  double near = 1;
  double far = 1;
};

/// What each approximation may contribute to the error, relative to the terms that it handles.
struct ErrorBudget {
  double kernel = 0;      ///< its series, its tables and its precision
  double quadrature = 0;  ///< Gauss points in place of segments
  double far_field = 0;   ///< the method's expansions or mesh

  bool operator==(const ErrorBudget&) const = default;
};

namespace errors {

/// The three errors are unrelated, so their shares add in squares, to 0.66 of `tol`.
constexpr double kKernelShare = 0.15;
constexpr double kQuadratureShare = 0.4;
constexpr double kFarFieldShare = 0.5;
/// Away from closed loops a field is a difference of its terms, and so less accurate than a force.
constexpr double kShareAtPoints = 0.5;
/// Close pairs at this accuracy are a tenth of a tree's cost. At a looser one they would save
/// little, and on tangled networks make several times the far field's error.
constexpr double kLoosestQuadratureInTree = 3e-3;
/// Rounding allows no better.
constexpr double kTightestQuadrature = 1e-14;

inline ErrorBudget share_out(double tol, Margins margins = {}) {
  return {kKernelShare * tol / std::max(margins.near, margins.far),
          std::max(kQuadratureShare * tol / margins.near, kTightestQuadrature),
          kFarFieldShare * tol / margins.far};
}

/// For the energy, `tol` bounds one sum over all pairs. Most of that comes from segments that
/// touch, and the errors of Gauss points have either sign, so they may be this much larger. Those
/// of the kernel and of the far field may not: in a wall they all add up. `ddforce-bench fields`
/// prints the error that results, and tests/physics/energy_test.cpp holds the hardest networks to
/// `tol`.
constexpr double kQuadratureGainInEnergy = 4;
/// Not so in a crystal. Parallel lines may all see each other where its kernel is sharpest, and in
/// zinc a tilt wall then has twice the error that the probes allow. This undoes the gain, and that.
constexpr double kQuadratureLossInCrystalEnergy = 8;
/// Beyond this, the rules have so few points that their errors follow no law.
constexpr double kLoosestQuadratureInEnergy = 0.04;

inline ErrorBudget share_out_for_energy(double tol, Margins margins) {
  ErrorBudget budget = share_out(tol, margins);
  budget.quadrature =
      std::min(kQuadratureGainInEnergy * budget.quadrature, kLoosestQuadratureInEnergy);
  return budget;
}

/// Of the far field's budget: for the periodic images that a tree does not reach,
constexpr double kDistantImagesShare = 0.25;
/// and for tables that were made for a slightly different shape of box.
constexpr double kShapeShare = 0.25;

/// A crystal's quadrature errors come from the few directions in which its kernel is sharpest.
/// Those narrow as the tolerance does, and probes miss more of them. So probes must meet this
/// instead. The exponent is fitted to the stress among loops at anisotropy ratios of 0.1 and 10.
inline double probed_in_crystal(double tolerance) {
  constexpr double kExponent = 0.1;
  return std::max(tolerance * std::pow(std::min(100 * tolerance, 1.0), kExponent),
                  kTightestQuadrature);
}

/// With Gauss's rule on both segments of a close pair, two points may come much closer than either
/// comes to the other segment on average. So the ellipses are taken to be this much smaller. The
/// error of such pairs is then no more than with the source in closed form.
constexpr double kEllipseMarginOfPairs = 0.2;

/// The shares hold for terms this many times as large as the result; methods are fitted to it.
constexpr double kUsualExcess = 3;
/// A field can vanish by symmetry, and then no margin would be enough.
constexpr double kWidestMargin = 1024;
/// The same two for the energy. That of a loop within its core is below its terms by the cube of
/// its size, and is still held to `tol`.
constexpr double kUsualExcessInEnergy = 2;
constexpr double kWidestMarginInEnergy = 65536;
/// The terms of a crowd of lines count so much, beside those of a segment with itself. They count
/// more in a tree, where each level adds its own. With these, two opposite walls keep `tol`.
constexpr double kCrowdInEnergy = 0.5;
constexpr double kCrowdOfTreeInEnergy = 2;
/// Where lines have a net Nye tensor, a tree's far potential is large, and nearly cancels that of
/// the distant images. But most of it is uniform, and interpolated exactly. Only this share counts,
/// which is four times what walls and regular arrays need.
constexpr double kRoughShareOfTree = 0.25;
/// A mesh aliases the Bragg peaks of a regular array of lines all in step. On square arrays of edge
/// lines that makes up to 7 times the usual error.
constexpr double kMeshOnRegularArrays = 8;
/// Small loops are dipoles, and rougher than lines. In a plate of aspect ratio 50 a mesh makes up
/// to 4 times the usual error on them.
constexpr double kMeshOnSmallLoops = 6;

}  // namespace errors
}  // namespace ddforce
