// Traversal by counting: each image of each source reaches each target exactly once.
#include "core/terms/tree/traversal.hpp"

#include "core/base/hash.hpp"
#include "tests/core/lattices.hpp"

namespace ddforce::tests {
namespace {

/// A set of source images, as their number and the sum of their hashes.
struct Tally {
  Index count = 0;
  std::uint64_t hashes = 0;

  void add(Index source, Coordinates image) {
    ++count;
    hashes += hash_of(to_vec3(image) + Vec3{1e4 * static_cast<double>(source), 0.5, 0.5});
  }
  void operator+=(const Tally& other) {
    count += other.count;
    hashes += other.hashes;
  }
  bool operator==(const Tally&) const = default;
};

class CountedTree {
 public:
  /// A depth of -1 lets the tree adapt. A crowd of more sources lies around the first.
  CountedTree(const Lattice& lattice, double min_distance, int depth, Index crowd = 0) {
    Dice dice(depth + 10);
    std::vector<Vec3> points(lattice.dimensions() == 0 ? 1000 : 200);
    Bounds contents;
    for (Vec3& x : points) contents += lattice.dual().project(x = random_point(dice, lattice));
    root_ = RootCell(lattice, contents, false);
    stencil_ = CellStencil(1 / root_.size() * root_.edges(), 0, min_distance);
    for (const auto* offsets : {&stencil_.near_offsets(), &stencil_.far_offsets()}) {
      std::ranges::copy_if(*offsets, std::back_inserter(root_offsets_), [&](Coordinates offset) {
        return is_along_periods(offset, root_.periodic_axes());
      });
    }
    target_keys_ = sorted_keys(std::span(points).subspan(points.size() / 2));
    points.resize(points.size() / 2);
    for (Index i = 0; i < crowd; ++i)
      points.push_back(points[0] + 1e-3 * (random_point(dice, lattice) - points[0]));
    source_keys_ = sorted_keys(points);
    const std::vector<ddf_point> sources(source_keys_.size());
    const int top = root_.base_level() + std::max(depth, 0);
    const Octree::Points all{source_keys_, target_keys_, sources};
    Communicator alone;
    tree_.build(all, top, depth < 0 ? kMaxLevel : top, {});
    tree_.divide_beside_crowds(alone, all, {}, root_, stencil_);
    traversal_.run(Team(2), tree_, {root_, stencil_, root_offsets_, 0, 3, 10, depth >= 0});
  }

  void check() const {
    std::vector<Tally> reached(target_keys_.size());
    Index translations = 0;
    for (const auto& level : traversal_.levels()) {
      for (const std::int32_t cell : level) {
        Tally tally;
        for (const Neighbour& neighbour : traversal_[cell].direct) add(tally, cell, neighbour);
        for (const auto& [source, offset] : traversal_[cell].translations) {
          add(tally, cell, {source, stencil_.far_offsets().at(offset)});
          ++translations;
        }
        const auto [first, count] = tree_[cell].targets;
        for (Index row = first; row < first + count; ++row) reached[row] += tally;
      }
    }
    Tally expected;
    for (const Coordinates offset : root_offsets_) add(expected, 0, {0, offset});
    CHECK(std::ranges::count(reached, expected) == std::ssize(reached));
    CHECK(translations > 0);
  }

  /// The most sources of one cell that any target meets point by point.
  Index largest_direct_cell() const {
    Index largest = 0;
    for (const auto& level : traversal_.levels()) {
      for (const std::int32_t cell : level) {
        for (const Neighbour& neighbour : traversal_[cell].direct)
          largest = std::max(largest, tree_[neighbour.cell].all_sources);
      }
    }
    return largest;
  }

 private:
  Buffer<KeyedRow> sorted_keys(std::span<const Vec3> points) const {
    Buffer<KeyedRow> keys;
    for (const Vec3 x : points) keys.push_back({root_.key(x), std::ssize(keys)});
    std::ranges::sort(keys, {}, &KeyedRow::key);
    return keys;
  }

  /// Adds the source images in a cell at an offset from a target cell. Images count in periods.
  void add(Tally& tally, Index target, const Neighbour& neighbour) const {
    const Cell& source = tree_[neighbour.cell];
    REQUIRE(source.level == tree_[target].level);
    Coordinates first{};
    Coordinates copies{};
    for (Index axis = 0; axis < 3; ++axis) {
      const std::int32_t cells =
          tree_[target].place[axis] - neighbour.offset[axis] - source.place[axis];
      const std::int32_t period = root_.period(axis, source.level);
      REQUIRE((period == 0 ? cells : cells % period) == 0);
      copies[axis] = 1 << std::max(root_.doublings(axis) - source.level, 0);
      first[axis] = period == 0 ? 0 : cells / period * copies[axis];
    }
    for (std::int32_t copy = 0; copy < copies[0] * copies[1] * copies[2]; ++copy) {
      const Coordinates image{first[0] + copy % copies[0], first[1] + copy / copies[0] % copies[1],
                              first[2] + copy / copies[0] / copies[1]};
      for (Index k = 0; k < source.sources.count; ++k) tally.add(source.sources.first + k, image);
    }
  }

  RootCell root_;
  CellStencil stencil_;
  std::vector<Coordinates> root_offsets_;
  Buffer<KeyedRow> source_keys_;
  Buffer<KeyedRow> target_keys_;
  Octree tree_;
  Traversal traversal_;
};

TEST_CASE("each image of each source reaches each target exactly once") {
  int kind = 0;
  for (const Lattice& lattice : sample_lattices()) {
    for (const int depth : {-1, 2, 3}) {
      INFO("lattice ", kind, ", depth ", depth);
      CountedTree(lattice, depth == 2 ? 1.5 : 0, depth).check();
    }
    ++kind;
  }
}

TEST_CASE("a lone target beside a crowd does not meet all of it point by point") {
  for (const Lattice& lattice : sample_lattices()) {
    const CountedTree tree(lattice, 0, -1, 2 * Octree::kCrowd);
    tree.check();
    CHECK(tree.largest_direct_cell() <= Octree::kCrowd);
  }
}

}  // namespace
}  // namespace ddforce::tests
