// The first step of an evaluation: a survey of the segments of all ranks, which is all that the
// plan knows of them. None of it depends on how they are shared among the ranks.
#pragma once

#include "core/plan/pieces.hpp"
#include "core/plugins/services.hpp"
#include "core/terms/plan.hpp"

namespace ddforce {

/// What is to be evaluated, in the units of the plugins.
struct Request {
  enum class Targets {
    kSources,   ///< the sources themselves, as for forces
    kSegments,  ///< other segments
    kPoints     ///< segments of no length
  };

  const ddf_field& field;
  const Lattice& lattice;
  Body body = {};
  Bounds box;  ///< the corners of the host's box, if it gave one
  std::span<const Segment> sources;
  Targets kind;
  std::span<const Segment> targets;

  std::string method;
  Index order = 0;
  int depth = -1;
  double tol = 0;
  /// Takes the place of `tol`, and then the result is not checked for cancellation.
  std::optional<ErrorBudget> budget = {};
  /// The field is the energy's potential, and `tol` bounds the error of the energy alone.
  bool is_for_energy = false;
};

/// Totals over the segments of all ranks.
struct Census {
  /// Collective.
  static Census take(Services& services, const Lattice& lattice, std::span<const Segment> segments);

  /// sqrt(volume / length). Along an open axis the network counts as no thinner than it is wide.
  double line_spacing(const Lattice& lattice) const;
  /// The force on a node from a line one spacing away: the scale of errors where forces cancel.
  double force_floor(const Lattice& lattice) const;

  double count = 0;
  double length = 0;
  double longest = 0;
  /// The square of the mean square root: a mean that a few long segments do not sway.
  double typical_length = 0;
  double burgers_squared = 0;  ///< the mean
  Bounds bounds;               ///< in the lattice's coordinates
};

/// This rank's sources and targets, cut into pieces.
struct CutNetwork {
  Pieces sources;
  Pieces other_targets;
  bool targets_are_sources = true;

  Pieces& targets() { return targets_are_sources ? sources : other_targets; }
};

struct Survey {
  /// Also cuts the segments. Collective.
  static Survey take(Services& services, const Request& request, CutNetwork& pieces);

  /// Then there is nothing to sum, and nothing below is filled in.
  bool is_empty() const { return sources.length == 0 || targets.count == 0; }
  /// Of the sources and the targets, in the lattice's coordinates.
  Bounds contents() const { return Bounds(sources.bounds) += targets.bounds; }
  /// The radius of a sphere around a target that holds so many source pieces; at most the root's.
  double radius_holding(double count) const;

  Census sources;
  Census targets;

  RootCell root;
  double line_spacing = 0;
  double longest_piece = 0;
  double mean_piece = 0;
  Index source_pieces = 0;
  Index target_pieces = 0;
  Crowding crowding{};  ///< of pieces, estimated from a few thousand of them
};

}  // namespace ddforce
