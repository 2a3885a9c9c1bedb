// Dislocations as separate lines of vertices, which is how analyses of atoms and VTK files give
// them, and their conversion to nodes and segments.
#pragma once

#include <vector>

#include "tools/network/network.hpp"

namespace ddforce::tools {

struct Vertex {
  Vec3 position;
  Index line = 0;  ///< In the file.
  Vec3 shift{};    ///< The periods that carry it to where the line really runs.

  Vec3 unwrapped() const { return position + shift; }
};

/// It runs straight from vertex to vertex, however far apart they are. It has at least two.
struct Polyline {
  std::vector<Vertex> vertices;
  Vec3 burgers;
  /// It may be the rest of the line before it, which was cut at a periodic face for drawing.
  bool may_continue = false;
};

/// Makes one line of two where a straight segment leaves through a face of `box` and comes back
/// through the opposite one. The points on the faces were never nodes, and are dropped.
void mend_cuts(std::vector<Polyline>& lines, const Box& box, double tolerance);

// The ends of the lines are numbered: end 2 k is the first vertex of line k, and 2 k + 1 its last.

std::vector<Vec3> end_positions(const std::vector<Polyline>& lines);

/// Fills a network that has its box and no nodes yet. Each end becomes one node with the end that
/// `first_end` names, which is itself or an earlier one. A segment of nearly half a period or more
/// is cut into equal parts, so that it is not folded back.
void add_polylines(Network& network, const std::vector<Polyline>& lines,
                   const std::vector<Index>& first_end);

}  // namespace ddforce::tools
