#include "core/surfaces/depth_basis.hpp"

#include <Eigen/Core>
#include <numbers>

namespace ddforce::surfaces {
namespace {

double chebyshev_angle(Index node, Index count) {
  return std::numbers::pi * (static_cast<double>(node) + 0.5) / static_cast<double>(count);
}

}  // namespace

// A function is analytic as far from a layer as that is thick, so each term gains a factor of 4.
DepthLayers::DepthLayers(double thinnest, double deepest, double accuracy)
    : edges_{0}, terms_(static_cast<Index>(-std::log(accuracy) / 1.4) + 2) {
  while (edges_.back() < deepest) edges_.push_back(2 * edges_.back() + thinnest);
  edges_.back() = deepest;
}

std::vector<double> DepthLayers::samples() const {
  std::vector<double> depths;
  for (Index layer = 0; layer + 1 < std::ssize(edges_); ++layer) {
    for (Index node = 0; node < terms_; ++node) {
      depths.push_back(std::lerp(edges_[layer], edges_[layer + 1],
                                 (1 + std::cos(chebyshev_angle(node, terms_))) / 2));
    }
  }
  return depths;
}

DepthBasis::DepthBasis(const DepthLayers& sampled_layers, std::vector<double> functions,
                       std::span<const double> allowed)
    : layers(sampled_layers) {
  const std::vector<double> depths = layers.samples();
  const Index count = std::ssize(depths);
  Eigen::Map<Eigen::MatrixXd> rest(functions.data(), std::ssize(functions) / count, count);
  std::vector<Eigen::VectorXd> cardinals;
  while (true) {
    Index sample = 0;
    double worst = 0;
    for (Index i = 0; i < count; ++i) {
      const double excess = rest.col(i).cwiseAbs().maxCoeff() / allowed[i];
      if (excess > worst) std::tie(sample, worst) = std::pair(i, excess);
    }
    if (worst == 0 || (worst < 1 && !nodes.empty())) break;
    const Eigen::VectorXd column = rest.col(sample);
    Index function = 0;
    column.cwiseAbs().maxCoeff(&function);
    const Eigen::VectorXd cardinal = rest.row(function) / column[function];
    for (Index i = 0; i < count; ++i) rest.col(i) -= cardinal[i] * column;
    for (Eigen::VectorXd& earlier : cardinals) earlier -= earlier[sample] * cardinal;
    cardinals.push_back(cardinal);
    nodes.push_back(depths[sample]);
  }

  const Index terms = layers.terms();
  coefficients.resize(count * stride());
  for (Index i = 0; i < count; ++i) {
    for (Index k = 0; k < terms; ++k) {
      const double weight = (k == 0 ? 1 : 2) / static_cast<double>(terms) *
                            std::cos(static_cast<double>(k) * chebyshev_angle(i % terms, terms));
      double* row = coefficients.data() + (i - i % terms + k) * stride();
      for (Index node = 0; node < size(); ++node) row[node] += weight * cardinals[node][i];
    }
  }
}

}  // namespace ddforce::surfaces
