#include "plugins/kernels/anisotropic/degree_sizes.hpp"

#include <numeric>

namespace ddforce::anisotropic {
namespace {

constexpr Index kSamples = 36;

/// Spreads the samples evenly over the faces, by the additive sequence of the plastic number.
Index sampled_patch(Index sample, Index divisions) {
  const auto division = [&](double step) {
    return static_cast<Index>(std::fmod(0.5 + step * static_cast<double>(sample), 1) *
                              static_cast<double>(divisions));
  };
  return (sample % 3 * divisions + division(0.754877666)) * divisions + division(0.569840291);
}

}  // namespace

DegreeSizes::DegreeSizes(plugin::Host host, const Material& material, const Patches& patches)
    : terms_(patches.series().terms()) {
  for (auto& products : products_) products.resize(terms_ * terms_);
  const double scale = 1 / (kSamples * patches.series().mean_square());
  std::vector<Tensor> tensors(terms_);
  for (Index sample = 0; sample < kSamples; ++sample) {
    host.checkpoint();
    const auto coefficients = patches.fit(sampled_patch(sample, patches.divisions()), kMostDegrees);
    const ForceStress* next = coefficients.data();
    for (Index degree = 0; degree <= kMostDegrees; ++degree) {
      for (Index j = 0; j <= degree; ++j) {
        for (Tensor& tensor : tensors) tensor = material.tensor_of(*next++);
        // The mean square of a Chebyshev polynomial is a half, but for the first.
        add(tensors, scale * (j == 0 ? 1 : 0.5) * (j == degree ? 1 : 0.5), products_[degree]);
      }
    }
  }
}

void DegreeSizes::add(std::span<const Tensor> tensors, double weight,
                      std::vector<double>& products) const {
  for (Index p = 0; p < terms_; ++p) {
    for (Index q = 0; q <= p; ++q) {
      products[p * terms_ + q] +=
          (p == q ? 1 : 2) * weight *
          std::transform_reduce(tensors[p].begin(), tensors[p].end(), tensors[q].begin(), 0.0);
    }
  }
}

DegreeSizes::Sizes DegreeSizes::of(std::span<const double> mixture) const {
  Sizes sizes{};
  for (Index degree = 0; degree <= kMostDegrees; ++degree) {
    double sum = 0;
    for (Index p = 0; p < terms_; ++p) {
      const auto row = std::span(products_[degree]).subspan(p * terms_, p + 1);
      sum += mixture[p] * std::transform_reduce(row.begin(), row.end(), mixture.begin(), 0.0);
    }
    sizes[degree] = std::sqrt(std::max(sum, 0.0));
  }
  return sizes;
}

}  // namespace ddforce::anisotropic
