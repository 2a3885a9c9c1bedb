// A term is one part of the sum: it takes sources and targets in whole batches, and adds its part
// of the field. No term knows another. Together those of a plan count each source once at each
// target:
//
//   with a mesh method    mesh + near
//   with any other        tree + images + near
//
// and `surfaces` besides, if the body has free faces.
//
// To add a term, add a folder beside these, with a TermKind and a CMakeLists.txt that calls
// ddforce_add_term. Nothing else names it.
#pragma once

#include <memory>

#include "core/pairs/segment_kernel.hpp"
#include "core/plugins/method.hpp"
#include "core/terms/plan.hpp"

namespace ddforce {

/// A plan, and the live plugins that it was made for.
struct Job {
  const Plan& plan;
  SegmentKernel& kernel;
  const Method& method;
};

/// This rank's share of the pieces. Their Gauss points are in the order of the trees, and are there
/// only if a term asks for them.
struct Batch {
  const SegmentTree& sources;
  const SegmentTree& ghosts;  ///< other ranks' sources within reach of these targets
  const SegmentTree& targets;
  std::span<const ddf_point> source_points;
  std::span<const Vec3> target_points;
};

/// What the terms add to. The result is the second part plus the moments of the first.
struct Sum {
  FieldRows at_points;      ///< a row for each of the batch's target points
  FieldRows along_targets;  ///< the two moments along each of its targets

  /// What a method has approximated, to which its error is proportional: its squares summed over
  /// the target points, and the shortest distance over which it acts.
  double far_squares = 0;
  double far_range = std::numeric_limits<double>::infinity();
  /// The squares of the moments that free faces add, to which their error is proportional. Those
  /// along a line are multiplied by its Burgers vector and length, and so bound its forces.
  double image_squares = 0;
};

/// What a term asks of the distribution.
struct Demand {
  std::optional<Reach> reach;  ///< it needs the sources within this of each target, as ghosts
  double neighbour_cost = 0;   ///< for each of those
  double target_cost = 0;      ///< for each target, whatever its neighbours
  bool needs_points = false;   ///< the batch's, and the sum's rows at them
};

/// It may keep tables and arrays from one evaluation to the next.
class Term {
 public:
  Term() = default;
  Term(const Term&) = delete;
  Term& operator=(const Term&) = delete;
  virtual ~Term() = default;

  virtual std::vector<Demand> demands(const Job& /*job*/) const {
    return {{.reach = {}, .needs_points = true}};
  }
  /// Collective.
  virtual void add(const Job& job, const Batch& batch, Sum& sum) = 0;
};

/// How a term makes itself known. A plan has every term that goes with its method and its box.
struct TermKind {
  const char* name;
  /// The DDF_FAMILY_* values of the methods that it goes with.
  std::vector<int> families;
  /// The boxes that it serves, by their number of periodic axes.
  int fewest_periodic_axes = 0;
  int most_periodic_axes = 3;
  /// Whether it is only for a body with free faces.
  bool needs_faces = false;
  /// Whether it is the term that runs the method. The method's `open_axes` then add to its
  /// boxes, and in any other the method is refused.
  bool runs_method = false;
  /// NULL if it adds to any field. A method that goes with it is refused for the others.
  bool (*serves)(const ddf_field& field) = nullptr;
  std::unique_ptr<Term> (*make)(Services& services);
};

template <class Kind>
std::unique_ptr<Term> make_term(Services& services) {
  return std::make_unique<Kind>(services);
}

/// In the order in which they are added. The build writes this list from the folders.
std::vector<const TermKind*> all_terms();

}  // namespace ddforce
