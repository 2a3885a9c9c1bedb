// An adaptive octree over sorted sources and targets. Empty cells do not exist.
#pragma once

#include "core/geometry/cell_stencil.hpp"
#include "core/geometry/root_cell.hpp"
#include "core/parallel/partition.hpp"
#include "ddforce_plugin.h"

namespace ddforce {

/// A stretch of an array.
struct Rows {
  Index first = 0;
  Index count = 0;
};

struct Cell {
  static constexpr std::int32_t kNone = -1;

  Coordinates place{};
  std::int32_t level = 0;
  bool is_beside_crowd = false;
  std::array<std::int32_t, 8> children{kNone, kNone, kNone, kNone, kNone, kNone, kNone, kNone};
  Rows sources;  ///< this rank's
  Rows targets;
  Index all_sources = 0;  ///< of all ranks
  Index all_targets = 0;
  double softening = 0;  ///< the largest of its sources
};

/// The part of a cell that another rank holds.
struct RemotePart {
  std::int32_t cell;
  std::int32_t rank;
  std::int32_t their_cell;
  Index sources;
};

class Octree {
 public:
  /// A cell with more sources or targets than this has children.
  static constexpr Index kLeafSize = 16;
  /// So has every cell near one with more than this. Otherwise each of its few points would meet
  /// the whole crowd directly, and its rank would have to fetch all of that.
  static constexpr Index kCrowd = 1024;

  struct Points {
    std::span<const KeyedRow> source_keys;
    std::span<const KeyedRow> target_keys;
    std::span<const ddf_point> sources;
  };

  /// Cells above `min_level` always have children, and those at `max_level` never.
  void build(const Points& points, int min_level, int max_level, const Partition& partition);

  /// Adds the cells of other ranks that this rank's targets can meet, and completes the counts of
  /// those that ranks share. The tree is then the one that a single rank would have, wherever it
  /// matters here, so the results do not depend on the number of ranks. Collective.
  void add_remote_cells(Communicator& ranks, const Partition& partition, const RootCell& root,
                        const CellStencil& stencil);

  /// Divides the leaves beside crowds, once the remote cells are in. Collective.
  void divide_beside_crowds(Communicator& ranks, const Points& points, const Partition& partition,
                            const RootCell& root, const CellStencil& stencil);

  /// The root is cell 0, and a parent comes before its children.
  const std::vector<Cell>& cells() const { return cells_; }
  const Cell& operator[](Index cell) const { return cells_[cell]; }
  /// In order of rank.
  const std::vector<RemotePart>& remote_parts() const { return remote_parts_; }

  bool is_divided(const Cell& cell) const {
    return cell.level < max_level_ && (cell.level < min_level_ || cell.is_beside_crowd ||
                                       std::max(cell.all_sources, cell.all_targets) > kLeafSize);
  }

 private:
  void divide(Index at, const Points& points, const Partition& partition);
  std::int32_t find(Coordinates place, int level) const;
  std::int32_t find_or_add(Coordinates place, int level);

  std::vector<Cell> cells_;
  std::vector<RemotePart> remote_parts_;
  int min_level_ = 0;
  int max_level_ = 0;
};

constexpr Coordinates child_place(Coordinates parent, int octant) {
  return {2 * parent[0] + (octant & 1), 2 * parent[1] + (octant >> 1 & 1),
          2 * parent[2] + (octant >> 2 & 1)};
}

/// The bits of an octant along which a cell of this level has the same child twice.
inline int repeated_bits(const RootCell& root, int level) {
  return (root.repeats(0, level) ? 1 : 0) | (root.repeats(1, level) ? 2 : 0) |
         (root.repeats(2, level) ? 4 : 0);
}

}  // namespace ddforce
