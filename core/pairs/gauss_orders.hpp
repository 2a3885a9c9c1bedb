// How many Gauss points a segment needs, given how close the other one comes.
//
// Gauss's rule converges at a rate set by the largest ellipse, with foci at the segment's ends,
// that holds no singularity. An ellipse is named by its semi-major axis in half-lengths, which for
// a point at distances d1 and d2 from the ends is (d1 + d2) / length.
#pragma once

#include "core/geometry/segment_tree.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

class GaussOrders {
 public:
  static constexpr Index kMost = 12;
  /// The smallest ellipse that each order can serve.
  using Ellipses = std::array<double, kMost + 1>;

  /// Measures the ellipse that each order needs on the kernel itself, as an anisotropic one varies
  /// much faster than its distance suggests. The result is a table, so this is collective.
  GaussOrders(Services& services, const Kernel& kernel, double tolerance);

  /// For an order from 1 to kMost.
  double ellipse_for(Index order) const { return needed_[order]; }

  /// Beyond this ellipse, knowing just where the source lies would save few points.
  double well_apart() const { return well_apart_; }

  /// With a singularity at one end of a panel, the rest can be integrated once this fraction is cut
  /// off: its ellipse is then (1 + fraction) / (1 - fraction).
  double grading() const { return grading_; }

  /// Within this reach, `order` points on both segments are not enough.
  Reach reach(Index order) const;

 private:
  TableCache::Table table_;  // held, so that it counts as in use
  Ellipses needed_{};
  double grading_;
  double well_apart_;
};

}  // namespace ddforce
