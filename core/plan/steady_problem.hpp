// The problem as methods see it. It follows the network only when that has changed enough, since a
// plan that flickered from step to step would rebuild its tables each time.
//
// The same goes for the shape of the tree's cells. Places within a cell are counted along its true
// edges, so tables made for a shape that is off by a small strain see every separation strained by
// that much. A shape is kept for as long as the error that this causes is well within the
// tolerance.
#pragma once

#include <optional>

#include "core/plan/survey.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

class SteadyProblem {
 public:
  /// With so many points on each piece, and this budget for the far field.
  const Problem& follow(TableCache& tables, const Kernel& kernel, const Request& request,
                        const Survey& survey, PointOrders orders, double tolerance);

 private:
  void follow_shape(const Kernel& kernel, const RootCell& root, double tolerance);
  void follow_hull(const Lattice& lattice, const Bounds& contents);

  Problem problem_;
  std::optional<Basis> last_root_;
};

}  // namespace ddforce
