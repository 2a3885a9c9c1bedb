// The plan of one evaluation: a plain value that says which terms are added, with what orders and
// error budgets. The planner makes it from a survey of the network, and terms only read it. It is
// the same on every rank.
#pragma once

#include <optional>

#include "core/field/gauss_points.hpp"
#include "core/geometry/body.hpp"
#include "core/geometry/cell_stencil.hpp"
#include "core/geometry/root_cell.hpp"
#include "core/model/errors.hpp"

namespace ddforce {

struct TermKind;

/// For each level of a tree, the mean number of sources that share a target's cell.
using Crowding = std::array<double, kMaxLevel + 1>;

/// The problem as methods see it.
struct Problem {
  ddf_problem fields{};
  Crowding crowding{};

  /// It points into this object.
  ddf_problem view() const {
    ddf_problem problem = fields;
    problem.levels = std::ssize(crowding);
    problem.crowding = crowding.data();
    return problem;
  }
};

/// What an octree needs beyond the method's own plan.
struct TreePlan {
  CellStencil stencil;
  /// The images of the root that the tree sums, itself included. All others are distant images.
  std::vector<Coordinates> root_offsets;
  int depth = -1;  ///< negative unless the user forces it
};

struct Plan {
  std::vector<const TermKind*> terms;  ///< in the order in which they are added
  ErrorBudget budget;
  PointOrders orders;
  bool by_pairs = false;  ///< the near field takes pairs of segments, and not single points

  Lattice lattice;
  Body body;
  RootCell root;
  Problem problem;

  std::string method;
  ddf_plan far_field{};          ///< what that method means to do
  std::optional<TreePlan> tree;  ///< none if the method has a mesh instead
};

}  // namespace ddforce
