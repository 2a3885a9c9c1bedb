// A network as it is drawn: folded into its periodic box, with no line running across the box.
#pragma once

#include <span>
#include <vector>

#include "tools/network/network.hpp"

namespace ddforce::tools {

struct Drawing {
  /// The nodes in their order, then the points where segments meet the faces.
  std::vector<Vec3> points;
  /// At the points; on a face it is interpolated between the segment's nodes.
  std::vector<Vec3> forces;
  std::vector<Link> lines;
  /// The segment that each line is a part of.
  std::vector<Index> segments;
};

Drawing draw(const Network& network, std::span<const Vec3> forces);

}  // namespace ddforce::tools
