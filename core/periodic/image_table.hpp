// The periodic images that a tree does not reach, as a table.
//
// Their sum is smooth across the root of the tree, so one polynomial holds it. The polynomial is
// given by its values on an equispaced grid over the root, and the table holds the lattice sum
// between every two nodes of that grid.
#pragma once

#include "core/periodic/lattice_sum.hpp"

namespace ddforce {

/// Equispaced nodes along one edge of the root, and polynomial interpolation on them.
class RootGrid {
 public:
  static constexpr Index kMaxOrder = 14;
  static constexpr Index kOverhangingOrder = 10;
  using Weights = std::array<double, kMaxOrder>;

  /// The nodes stop a little short of 0 and 1, as Gauss's do, which lowers the error. At high
  /// orders they overhang instead: between two corners of the root, rounding grows as the sixth
  /// power of the Lebesgue function, which is in the hundreds beside the outermost nodes.
  explicit RootGrid(Index order)
      : order_(order),
        inset_(order < kOverhangingOrder ? 0.2 : -0.8),
        spacing_(1 / (static_cast<double>(order) - 1 + 2 * inset_)) {
    for (Index m = 0; m < order; ++m) {
      scales_[m] = 1;
      for (Index k = 0; k < order; ++k) scales_[m] /= k == m ? 1 : node(m) - node(k);
    }
  }

  Index order() const { return order_; }
  double spacing() const { return spacing_; }
  double node(Index m) const { return (static_cast<double>(m) + inset_) * spacing_; }

  /// Lagrange's polynomials at u, from running products in both directions.
  Weights weights(double u) const {
    Weights values;
    double product = 1;
    for (Index m = 0; m < order_; ++m) {
      values[m] = scales_[m] * product;
      product *= u - node(m);
    }
    product = 1;
    for (Index m = order_ - 1; m >= 0; --m) {
      values[m] *= product;
      product *= u - node(m);
    }
    return values;
  }

 private:
  Index order_;
  double inset_;  ///< of the first node, in spacings
  double spacing_;
  Weights scales_{};
};

/// Decides which images are near. One that is too close for a polynomial must be summed by the
/// tree. That takes more than the tree's own stencil only in a sharply peaked crystal, or at the
/// tightest tolerances.
class NearImages {
 public:
  /// `images.near` and as many more as needed, for a cell of size one. Collective.
  std::vector<Coordinates> widen(Services& services, const DistantImages& images);

 private:
  std::string key_;
  TableCache::Table added_;
};

/// For order p, the (2p - 1)^3 differences of nodes in row-major order.
class ImageTable {
 public:
  /// `images` are those of a cell of size one, and `size` is the root's. Keeps the present table if
  /// it serves. Collective.
  void update(Services& services, const DistantImages& images, double size);

  Index order() const { return order_; }
  const double* tensors() const { return reinterpret_cast<const double*>(table_->data()); }
  /// The size of root that the tensors are for.
  double size() const { return size_; }

 private:
  /// A size at which the core does not show, so that the table serves every large box.
  static constexpr double kVast = 1e9;
  friend NearImages;

  TableCache::Table table_;
  std::string key_;
  Index order_ = 0;
  double size_ = kVast;
};

}  // namespace ddforce
