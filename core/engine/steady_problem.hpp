// The problem as methods see it. It follows the network only when that has changed enough, since a
// plan that flickered from step to step would rebuild its tables each time.
//
// The same goes for the shape of the tree's cells. Places within a cell are counted along its true
// edges, so tables made for a shape that is off by a small strain see every separation strained by
// that much. A shape is kept for as long as the error that this causes is well within the
// tolerance.
#pragma once

#include <optional>

#include "core/engine/survey.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

class SteadyProblem {
 public:
  /// What one pass has found, over all ranks.
  struct Facts {
    const Kernel& kernel;
    const Lattice& lattice;
    const RootCell& root;
    const Crowding& crowding;  ///< of pieces
    Index source_pieces;
    Index target_pieces;
    double line_spacing;
    double longest_piece;
    double tolerance;
    Index order;  ///< that the user asked for
    Index target_kind;
  };

  /// With so many points on each piece. The result lasts until the next call.
  const ddf_problem& follow(TableCache& tables, const Facts& facts, Index source_order,
                            Index target_order);

 private:
  void follow_shape(const Facts& facts);
  /// The relative error of the far field, if tables for one shape are used in cells of the other.
  double shape_error(const Kernel& kernel, const Basis& assumed, const Basis& actual);

  ddf_problem problem_{};
  Crowding crowding_{};
  std::optional<Basis> last_root_;
  std::optional<double> strain_sensitivity_;  // of the kernel, measured when first needed
};

}  // namespace ddforce
