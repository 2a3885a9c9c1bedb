// Measures how well polynomials fit the kernel between two cells, for every order at once.
//
// The error of a product interpolant is, to first order, the sum of the errors along its six axes,
// three in each cell. Along one, it is the first Legendre coefficient left out, times a number
// that depends only on the nodes. So the probe takes coefficients along lines parallel to the
// edges.
#pragma once

#include <array>
#include <vector>

#include "plugins/support/interpolation/expansions.hpp"

namespace ddforce::interpolation {

/// The choices of ddf_plan::min_distance. Around a cube they leave 27, 33, 57, 81, 93, 123 and 171
/// near cells; the first is the classical one.
constexpr std::array kSeparations{1.10, 1.22, 1.36, 1.51, 1.69, 1.80, 1.98};

/// What one separation leaves.
struct ProbedSeparation {
  double near_cells = 0;
  /// The coefficient of degree k, summed in squares over the axes and the distant cells, and
  /// relative to the kernel's magnitude.
  std::array<double, kMaxOrder + 1> coefficients{};
};

using ProbedSeparations = std::array<ProbedSeparation, kSeparations.size()>;

/// Good for shapes within a percent of this one.
ProbedSeparations probe_separations(plugin::Host host, const FarKernel& kernel, const Basis& shape);

}  // namespace ddforce::interpolation
