// How much the patches' polynomials of each degree matter, for any mixture of the series' terms.
#pragma once

#include "plugins/kernels/anisotropic/patches.hpp"

namespace ddforce::anisotropic {

class DegreeSizes {
 public:
  using Sizes = std::array<double, kMostDegrees + 1>;

  /// Measures a sample of the patches.
  DegreeSizes(plugin::Host host, const Material& material, const Patches& patches);

  /// The root mean square of each degree, relative to that of K.
  Sizes of(std::span<const double> mixture) const;

 private:
  void add(std::span<const Tensor> tensors, double weight, std::vector<double>& products) const;

  Index terms_;
  /// For each degree, the lower triangle of the terms' inner products.
  std::array<std::vector<double>, kMostDegrees + 1> products_;
};

}  // namespace ddforce::anisotropic
