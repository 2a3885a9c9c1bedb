// One pass from segments to the elastic stress along targets, in the units of the plugins:
//   pieces -> Gauss points -> their sum by a method -> corrections for close pairs.
// It keeps its tables and arrays from one pass to the next.
#pragma once

#include "core/close/close_pairs.hpp"
#include "core/engine/local_share.hpp"
#include "core/engine/material.hpp"
#include "core/engine/pieces.hpp"
#include "core/engine/planner.hpp"
#include "core/engine/steady_problem.hpp"
#include "core/mesh/mesh_sum.hpp"
#include "core/tree/tree_sum.hpp"

namespace ddforce {

struct Request {
  enum class Targets { kSources, kSegments, kPoints };

  const Lattice& lattice;
  Bounds box;  ///< the corners of the host's box, if it gave one
  std::span<const Segment> sources;
  Targets kind;
  std::span<const Segment> targets;
  std::string method;
  Index order = 0;
  int depth = -1;

  /// Before any plan is made: a selector nearly always takes a mesh method where one applies.
  bool expects_mesh(Registry& registry) const {
    const int family = registry.find(Plugin::Kind::kMethod, method).method.family;
    return lattice.dimensions() == 3 &&
           (family == DDF_FAMILY_MESH || (family == DDF_FAMILY_SELECTOR && depth < 0));
  }
};

/// What a pass found, over all ranks.
struct Outcome {
  Survey sources;
  Survey targets;
  double far_stress = 0;  ///< root mean square
  double far_range = 0;
  bool on_mesh = false;
  double crowded_radius = 0;  ///< of a sphere that holds a few dozen pieces
};

class Solver {
 public:
  /// Collective, as is `evaluate`.
  Solver(Services& services, const ErrorBudget& budget);

  const std::shared_ptr<Material>& material() const { return material_; }

  Outcome evaluate(const Request& request, std::span<EndStress> results);

 private:
  struct Plan {
    PointOrders orders;
    const ddf_problem* problem;
    Planner::Choice choice;
  };

  static RootCell make_root(const Request& request, const Outcome& outcome);
  /// Returns the pieces' mean length over the line spacing.
  double cut_pieces(const Request& request, const Survey& survey, const RootCell& root);
  Plan make_plan(const Request& request, const RootCell& root, Outcome& outcome);
  void share_pieces(const Request& request, const Job& job, PointOrders orders);
  void fetch_ghosts(const Lattice& lattice, const SegmentTree& targets, const Reach& reach,
                    Index leaf_size);
  void make_points(const SegmentTree& targets, PointOrders orders, bool of_ghosts);
  /// Fills results_, in the order of `targets`.
  FarFieldSize sum_stress(const Job& job, const SegmentTree& targets, PointOrders orders);
  void report_choices(const Job& job, PointOrders orders);

  Services& services_;
  std::shared_ptr<Material> material_;
  MeshSum mesh_sum_;
  Planner planner_;  // its methods use the mesh's split, so they are destroyed first
  TreeSum tree_sum_;

  SteadyProblem mesh_problem_;
  SteadyProblem tree_problem_;
  double longest_piece_ = 0;

  Pieces source_pieces_;
  Pieces target_pieces_;
  LocalShare sources_;
  LocalShare targets_;
  SegmentTree ghosts_;
  Buffer<ddf_point> source_points_;
  Buffer<ddf_point> ghost_points_;
  Buffer<Vec3> target_points_;
  Buffer<Stress> point_stress_;
  Buffer<EndStress> results_;
};

}  // namespace ddforce
