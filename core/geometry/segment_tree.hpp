// Segments in a k-d tree, for finding those that are near each other.
#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/base/team.hpp"
#include "core/geometry/lattice.hpp"

namespace ddforce {

/// Some segments: where their middles lie, and the length of the longest.
struct Cluster {
  Bounds middles;
  double longest = 0;

  Cluster& operator+=(const Cluster& other) {
    middles += other.middles;
    longest = std::max(longest, other.longest);
    return *this;
  }
};

/// How far apart the middles of a target and a source may be for the two to count as near.
struct Reach {
  double gap = 0;             ///< between their enclosing spheres, or else:
  double target_lengths = 0;  ///< from the target's middle to the source's sphere,
  double source_lengths = 0;  ///< or the other way round

  double operator()(double target, double source) const {
    return std::max(
        std::max(target_lengths * target + source / 2, source_lengths * source + target / 2),
        gap + (target + source) / 2);
  }
};

class SegmentTree {
 public:
  /// A stretch of segments().
  struct Node {
    Cluster cluster;
    Index first;
    Index count;
  };

  /// Every leaf but the last has so many segments.
  static constexpr Index kLeafSize = 8;

  /// A leaf's segments as a search in vectors wants them. Spare lanes are far from everything.
  struct alignas(32) Lanes {
    using Column = std::array<float, kLeafSize>;
    std::array<Column, 3> middles;  ///< from the centre of the leaf's cluster
    std::array<Column, 3> lines;
    Column lengths;
  };

  /// The middles must lie in the lattice's cell.
  void build(const Team& team, std::span<const Segment> segments);

  /// In the tree's order, with each one's length and the row that it had in `build`.
  std::span<const Segment> segments() const { return segments_; }
  double length(Index i) const { return norm(segments_[i].line); }
  Index original_row(Index i) const { return entries_[i].row; }

  Index leaf_count() const { return std::ssize(leaves_); }
  const Node& leaf(Index i) const { return nodes_[leaves_[i]]; }
  const Lanes& lanes(Index leaf) const { return lanes_[leaf]; }
  /// At most 2^depth clusters that hold all the segments.
  std::vector<Cluster> cover(int depth) const;

  /// Calls visit(leaf, shift) for each leaf that, moved by the lattice vector `shift`, may hold a
  /// source within reach of a target in `targets`. Equal shifts come in a row. Leaves that end
  /// before the segment `first` are left out.
  template <class Visit>
  void for_each_near_leaf(const Lattice& lattice, const Cluster& targets, const Reach& reach,
                          const Visit& visit, Index first = 0) const {
    if (nodes_.empty()) return;
    const double farthest = reach(targets.longest, nodes_[0].cluster.longest);
    lattice.for_each_image(targets.middles, farthest, [&](Vec3 shift) {
      const Bounds query = targets.middles.shifted(-shift);
      for (Index at = 0; at < std::ssize(nodes_);) {
        const Node& node = nodes_[at];
        const bool near = node.first + node.count > first &&
                          gap_squared(query, node.cluster.middles) <=
                              square(reach(targets.longest, node.cluster.longest));
        if (near && node.count <= kLeafSize) visit(node, shift);
        at += near ? 1 : subtree_nodes(node.count);
      }
    });
  }

  /// Calls visit(i, shift) for each of segments() that, so moved, is within reach of one target.
  template <class Visit>
  void for_each_near(const Lattice& lattice, const Segment& target, const Reach& reach,
                     const Visit& visit) const {
    const Vec3 middle = target.middle();
    const double own = norm(target.line);
    for_each_near_leaf(lattice, {{middle, middle}, own}, reach, [&](const Node& leaf, Vec3 shift) {
      for (Index i = leaf.first; i < leaf.first + leaf.count; ++i) {
        if (norm_squared(middle - segments_[i].middle() - shift) <= square(reach(own, length(i))))
          visit(i, shift);
      }
    });
  }

 private:
  struct Entry {
    std::array<float, 3> middle;
    std::uint32_t row;
  };

  // Nodes are stored parent first, then the whole first subtree, then the second.
  static Index leaves_in(Index count) { return (count + kLeafSize - 1) / kLeafSize; }
  static Index subtree_nodes(Index count) { return 2 * leaves_in(count) - 1; }
  Index second_child(Index at) const { return at + 1 + subtree_nodes(nodes_[at + 1].count); }
  void divide(Index at);
  void build_subtree(Index at, std::span<const Segment> segments);
  void fill_leaf(Index at, std::span<const Segment> segments);
  void join_children(Index at);

  Buffer<Entry> entries_;
  Buffer<Segment> segments_;
  Buffer<Lanes> lanes_;
  Buffer<Node> nodes_;
  Buffer<Index> leaves_;
};

}  // namespace ddforce
