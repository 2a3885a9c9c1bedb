// One sum over Gauss points, once it has been planned.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/plugins/method.hpp"

namespace ddforce {

struct Job {
  const Kernel& kernel;
  const Method& method;
  const ddf_problem& problem;
  const ddf_plan& plan;
  const Lattice& lattice;
  const RootCell& root;
  int depth;  ///< negative unless the user forces it
};

/// The part of the stress that a method approximated, to which its error is proportional.
struct FarFieldSize {
  double squares = 0;         ///< summed over this rank's target points
  double shortest_range = 0;  ///< over which it acts
};

}  // namespace ddforce
