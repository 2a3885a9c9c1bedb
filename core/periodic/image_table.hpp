// The lattice sum between every two nodes of a grid over the root.
#pragma once

#include "core/periodic/lattice_sum.hpp"
#include "core/periodic/root_grid.hpp"

namespace ddforce {

/// For order p, the (2p - 1)^3 differences of nodes in row-major order.
class ImageTable {
 public:
  struct Request {
    const Kernel& kernel;
    const Basis& shape;
    double size;
    int dimensions;
    std::span<const Coordinates> excluded;
    double tolerance;
  };

  /// Keeps the present table if it serves the request. Collective.
  void update(Services& services, const Request& request);

  Index order() const;
  std::span<const Tensor> tensors() const {
    return {reinterpret_cast<const Tensor*>(table_->data()), table_->size() / sizeof(Tensor)};
  }
  /// The factor that takes the tensors to a root of another size.
  double scale_for(double size) const { return square(size_ / size); }

 private:
  /// A size at which the core does not show, so that the table serves every large box.
  static constexpr double kVast = 1e9;

  TableCache::Table table_;
  std::string key_;
  double size_ = kVast;
};

}  // namespace ddforce
