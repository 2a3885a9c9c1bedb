// A few functions of depth from which all those of an octave can be interpolated.
//
// The functions vary as fast as the core near a face, and ever more slowly below. So they are
// sampled at Chebyshev's nodes on layers that double in thickness. Gaussian elimination with full
// pivoting then picks a dozen or two of those samples, whose values determine all the others.
#pragma once

#include <span>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::surfaces {

class DepthLayers {
 public:
  /// The first layer is `thinnest` thick.
  DepthLayers(double thinnest, double deepest, double accuracy);

  /// Of the polynomial on each layer.
  Index terms() const { return terms_; }
  /// Layer by layer.
  std::vector<double> samples() const;

  struct Place {
    Index layer;
    double x;  ///< from -1 to 1
  };
  Place find(double depth) const {
    const Index layer = std::clamp<Index>(std::ilogb(1 + std::max(depth, 0.0) / edges_[1]), 0,
                                          std::ssize(edges_) - 2);
    return {layer, 2 * (depth - edges_[layer]) / (edges_[layer + 1] - edges_[layer]) - 1};
  }

 private:
  std::vector<double> edges_;
  Index terms_;
};

struct DepthBasis {
  /// `functions` holds their values at the samples of the layers, sample by sample. The error at
  /// sample i is below allowed[i].
  DepthBasis(const DepthLayers& sampled_layers, std::vector<double> functions,
             std::span<const double> allowed);

  Index size() const { return std::ssize(nodes); }
  /// The size, padded for any vector unit.
  Index stride() const { return round_up(size(), 8); }

  DepthLayers layers;
  std::vector<double> nodes;
  /// Of the function that is 1 at each node and 0 at the others, as [layer][T_k][node].
  std::vector<double> coefficients;
};

}  // namespace ddforce::surfaces
