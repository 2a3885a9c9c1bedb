// A method's expansions on the tree, and the passes up, across and down.
#pragma once

#include "core/plugins/method.hpp"
#include "core/terms/tree/traversal.hpp"

namespace ddforce {

/// Which cells have an expansion of one kind, and how those are tied to each other and to points.
struct ExpansionLayout {
  /// `wanted` marks the cells that take part in translations. Points go to the deepest such cell
  /// that holds them, and a cell with a wanted descendant is made from its children.
  void arrange(const Octree& tree, const RootCell& root, const std::vector<char>& wanted,
               Rows Cell::*rows);

  std::vector<std::int32_t> slots;  ///< by cell
  Index slot_count = 0;
  std::vector<ddf_leaf> leaves;
  std::vector<std::int32_t> leaf_cells;
  std::array<std::vector<ddf_link>, kMaxLevel> links;  ///< by the parent's level
};

class Expansions {
 public:
  struct Inputs {
    const Method& method;
    const ddf_plan& plan;
    const RootCell& root;
    const Octree& tree;
  };

  explicit Expansions(const Team& team) : team_(team) {}

  /// Makes this rank's part of the multipoles of the wanted cells.
  void pass_up(const Inputs& in, const std::vector<char>& wanted,
               std::span<const ddf_point> sources);

  std::span<std::byte> multipole(Index cell);
  /// Adds another rank's part.
  void add_to_multipole(Index cell, const std::byte* part);

  /// Translates, passes down and adds to `field`.
  void pass_across_and_down(const Inputs& in, const Traversal& traversal,
                            std::span<const Vec3> targets, FieldRows& field);

  /// How long the method took since pass_up began.
  struct Seconds {
    double with_points = 0;
    double between_levels = 0;
    double translating = 0;
  };
  const Seconds& seconds() const { return seconds_; }
  /// The cells that had expansions: the mean of those with sources and those with targets.
  Index count() const { return (up_.slot_count + down_.slot_count) / 2; }

 private:
  template <class Position>
  void place_in_leaves(const Inputs& in, const ExpansionLayout& layout, Index rows,
                       const Position& position);
  void clear(Buffer<std::byte>& pool, Index bytes) const;
  void translate_level(const Inputs& in, const Traversal& traversal, int level);

  const Team& team_;
  Seconds seconds_;
  Index real_bytes_ = 0;
  Index multipole_bytes_ = 0;
  ExpansionLayout up_;
  ExpansionLayout down_;
  Buffer<std::byte> multipoles_;
  Buffer<std::byte> locals_;
  Buffer<Vec3> places_;
  Buffer<ddf_translation> translations_;
};

}  // namespace ddforce
