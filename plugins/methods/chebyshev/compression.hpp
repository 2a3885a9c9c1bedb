// Compresses all of a level's translations by two rounds of SVD.
//
// Each offset's matrix gets a low rank of its own. Those factors then share one basis for the
// multipoles and one for the locals, sorted by weight, of which a distant offset needs only a few.
#pragma once

#include "plugins/methods/chebyshev/common_basis.hpp"

namespace ddforce::chebyshev {

/// A translation, as the transpose of its kLocals factor times its kMultipoles factor. The columns
/// of each are the first vectors of that side's basis.
using Factors = std::array<Dense, 2>;

struct Compressed {
  std::array<std::vector<Sector>, 2> bases;  ///< by Side
  std::vector<Factors> translations;
  /// For each offset, the odd ones too: one of the translations, and the reflection to apply.
  std::vector<Orbits::Member> offsets;
};

/// `error` is the Frobenius norm that may be lost, over all offsets and their opposites.
Compressed compress(plugin::Host host, const interpolation::FarKernel& kernel,
                    const interpolation::AxisBasis& basis, const interpolation::Geometry& geometry,
                    double error);

}  // namespace ddforce::chebyshev
