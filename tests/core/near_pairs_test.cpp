// The search for near pairs against all pairs of all images.
#include "core/geometry/near_pairs.hpp"

#include <tuple>

#include "tests/core/lattices.hpp"

namespace ddforce::tests {
namespace {

using ImagePair = std::tuple<Index, Index, Coordinates>;

/// Their lengths span two decades, and some have none.
std::vector<Segment> random_segments(Dice& dice, const Lattice& lattice, Index count) {
  std::vector<Segment> segments(count);
  for (Segment& segment : segments) {
    const double size = dice.below(10) == 0 ? 0 : std::pow(10, dice.between(-1, 1));
    segment.line = size * dice.in_cube();
    segment.start = random_point(dice, lattice) - 0.5 * segment.line;
  }
  return segments;
}

std::vector<ImagePair> searched_pairs(const Lattice& lattice, std::span<const Segment> targets,
                                      std::span<const Segment> sources, const Reach& reach) {
  SegmentTree target_tree;
  SegmentTree source_tree;
  target_tree.build(Team(2), targets, 8);
  source_tree.build(Team(1), sources, 16);
  std::vector<ImagePair> pairs;
  NearPairFinder finder;
  for (Index leaf = 0; leaf < target_tree.leaf_count(); ++leaf) {
    finder.for_each_pair(lattice, target_tree, target_tree.leaf(leaf), source_tree, reach,
                         [&](Index target, Index source, Vec3 shift) {
                           Coordinates image{};
                           for (Index axis = 0; axis < 3; ++axis) {
                             image[axis] = std::lround(lattice.dual().project(shift)[axis]);
                           }
                           pairs.emplace_back(target_tree.original_row(target),
                                              source_tree.original_row(source), image);
                         });
  }
  std::ranges::sort(pairs);
  return pairs;
}

std::vector<ImagePair> all_pairs_within(const Lattice& lattice, std::span<const Segment> targets,
                                        std::span<const Segment> sources, const Reach& reach) {
  std::vector<ImagePair> pairs;
  for (Index i = 0; i < std::ssize(targets); ++i) {
    for (Index j = 0; j < std::ssize(sources); ++j) {
      const double limit = reach(norm(targets[i].line), norm(sources[j].line));
      const Vec3 apart = targets[i].middle() - sources[j].middle();
      for_each_offset(3, [&](Coordinates image) {
        if (is_along_periods(image, lattice.dimensions()) &&
            norm_squared(apart - lattice.edges().combine(to_vec3(image))) <= square(limit)) {
          pairs.emplace_back(i, j, image);
        }
      });
    }
  }
  return pairs;
}

TEST_CASE("the search finds each near image once, and no other") {
  Dice dice(1);
  for (const Lattice& lattice : sample_lattices()) {
    for (const auto& [count, reach] :
         {std::pair(1, Reach{25}), {33, Reach{25}}, {90, Reach{1, 2.5, 1.5}}}) {
      const std::vector<Segment> targets = random_segments(dice, lattice, 41);
      const std::vector<Segment> sources = random_segments(dice, lattice, count);
      const std::vector<ImagePair> expected = all_pairs_within(lattice, targets, sources, reach);
      INFO(lattice.dimensions(), " periods, ", expected.size(), " pairs");
      CHECK((searched_pairs(lattice, targets, sources, reach) == expected));
      CHECK((sources.size() == 1 || !expected.empty()));
      CHECK(searched_pairs(lattice, targets, {}, reach).empty());
    }
  }
}

}  // namespace
}  // namespace ddforce::tests
