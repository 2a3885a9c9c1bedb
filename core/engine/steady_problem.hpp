// The problem as methods see it. It follows the network only when that has changed enough, since a
// plan that flickered from step to step would rebuild its tables each time.
#pragma once

#include "core/engine/survey.hpp"

namespace ddforce {

class SteadyProblem {
 public:
  /// What one pass has found, over all ranks.
  struct Facts {
    const Lattice& lattice;
    const RootCell& root;
    const Crowding& crowding;  ///< of pieces
    Index source_pieces;
    Index target_pieces;
    double line_spacing;
    double longest_piece;
    double tolerance;
    Index order;  ///< that the user asked for
  };

  /// With so many points on each piece. The result lasts until the next call.
  const ddf_problem& follow(TableCache& tables, const Facts& facts, Index source_order,
                            Index target_order);

 private:
  ddf_problem problem_{};
  Crowding crowding_{};
};

}  // namespace ddforce
