// Decides how each source reaches each target: by a translation between two cells of one level, or
// point by point. Every image of every source within the root's offsets does so exactly once.
#pragma once

#include "core/terms/tree/octree.hpp"

namespace ddforce {

/// A source cell, and the target's place minus that of the image which is meant.
struct Neighbour {
  std::int32_t cell;
  Coordinates offset;
};

/// What one target cell takes.
struct Interactions {
  std::vector<ddf_translation> translations;  ///< `source` is a cell here, not a slot
  std::vector<Neighbour> direct;
  std::vector<Neighbour> opened;  ///< left to the children
};

struct TraversalRules {
  const RootCell& root;
  const CellStencil& stencil;
  /// The images of the root that the tree sums, itself included.
  std::span<const Coordinates> root_offsets;
  /// No smaller cell translates; infinite if none does.
  double min_size;
  /// The cost of a translation, and of a cell, in pairs of points.
  double translation_pairs;
  double cell_pairs;
  /// Translate wherever possible, down to the tree's last level, whatever it costs.
  bool forced;
};

class Traversal {
 public:
  void run(const Team& team, const Octree& tree, const TraversalRules& rules);

  /// For each level, the cells with targets of this rank that take anything, in Morton order.
  const std::vector<std::vector<std::int32_t>>& levels() const { return levels_; }
  const Interactions& operator[](Index cell) const { return lists_[cell]; }

 private:
  std::vector<std::vector<std::int32_t>> levels_;
  std::vector<Interactions> lists_;
};

}  // namespace ddforce
