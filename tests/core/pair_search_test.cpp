// The search for near pairs against all pairs of all images.
#include "core/pairs/pair_search.hpp"

#include <tuple>

#include "core/simd/levels.hpp"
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

/// Sorted, as are those of all_pairs.
struct Found {
  std::vector<ImagePair> close;
  std::vector<ImagePair> within_cutoff;
};

/// With a mutual rule, each pair that was found once is listed both ways.
Found search(const Lattice& lattice, std::span<const Segment> targets,
             std::span<const Segment> sources, const SearchRule& rule, int simd) {
  SegmentTree target_tree;
  SegmentTree source_tree;
  target_tree.build(Team(2), targets);
  source_tree.build(Team(1), sources);
  const SegmentTree& searched = rule.is_mutual ? target_tree : source_tree;
  Found found;
  PairSearch finder(simd);
  for (Index leaf = 0; leaf < target_tree.leaf_count(); ++leaf) {
    finder.run(lattice, target_tree, leaf, searched, rule);
    const auto note = [&](PairSearch::Pair pair, std::vector<ImagePair>& pairs) {
      const PairSearch::Neighbour near = finder.neighbours()[pair.neighbour()];
      Coordinates image{};
      for (Index axis = 0; axis < 3; ++axis)
        image[axis] = std::lround(lattice.dual().project(near.shift)[axis]);
      const Index i = target_tree.original_row(leaf * SegmentTree::kLeafSize + pair.target());
      const Index j = searched.original_row(near.leaf * SegmentTree::kLeafSize + pair.source());
      pairs.emplace_back(i, j, image);
      if (rule.is_mutual && i != j)
        pairs.emplace_back(j, i, Coordinates{-image[0], -image[1], -image[2]});
    };
    for (const PairSearch::Pair pair : finder.close()) note(pair, found.close);
    for (const PairSearch::Pair pair : finder.within_cutoff()) note(pair, found.within_cutoff);
  }
  std::ranges::sort(found.close);
  std::ranges::sort(found.within_cutoff);
  return found;
}

/// Those within the cutoff are the pairs whose outermost points are.
Found all_pairs(const Lattice& lattice, std::span<const Segment> targets,
                std::span<const Segment> sources, const SearchRule& rule) {
  Found found;
  for (Index i = 0; i < std::ssize(targets); ++i) {
    for (Index j = 0; j < std::ssize(sources); ++j) {
      const Vec3 t = targets[i].line;
      const Vec3 s = sources[j].line;
      for_each_offset(3, [&](Coordinates image) {
        if (!is_along_periods(image, lattice.dimensions())) return;
        const Vec3 apart =
            targets[i].middle() - sources[j].middle() - lattice.edges().combine(to_vec3(image));
        if (norm(apart) <= rule.close(norm(t), norm(s)))
          return void(found.close.emplace_back(i, j, image));
        const auto is_within = [&](Vec3 step) {
          return norm(apart + rule.spread * step) < rule.cutoff;
        };
        if (std::ranges::any_of(std::array{t + s, t - s, s - t, -t - s}, is_within))
          found.within_cutoff.emplace_back(i, j, image);
      });
    }
  }
  return found;
}

void check_search(const Lattice& lattice, std::span<const Segment> targets,
                  std::span<const Segment> sources, const SearchRule& rule) {
  const Found expected = all_pairs(lattice, targets, sources, rule);
  INFO(lattice.dimensions(), " periods, ", expected.close.size(), " close pairs");
  CHECK((sources.size() <= 1 || !expected.close.empty()));
  for (int simd = 0; simd <= widest_simd(); ++simd) {
    const Found found = search(lattice, targets, sources, rule, simd);
    CHECK((found.close == expected.close));
    if (rule.cutoff == 0) continue;
    CHECK(std::ranges::includes(found.within_cutoff, expected.within_cutoff));
    CHECK((std::ranges::adjacent_find(found.within_cutoff) == found.within_cutoff.end()));
    CHECK(found.within_cutoff.size() <= expected.within_cutoff.size() * 11 / 10 + 2);
  }
}

TEST_CASE("the search finds each close image once and no other, and all within the cutoff") {
  Dice dice(1);
  for (const Lattice& lattice : sample_lattices()) {
    const std::vector<Segment> targets = random_segments(dice, lattice, 41);
    for (const Index count : {0, 1, 33})
      check_search(lattice, targets, random_segments(dice, lattice, count), {{25}});
    check_search(lattice, targets, random_segments(dice, lattice, 90), {{1, 2.5, 1.5}, 25, 0.3});
    check_search(lattice, targets, targets, {{1, 2, 2}, 25, 0.3, true});
  }
}

TEST_CASE("the search misses no pair of tiny segments that share a leaf with distant ones") {
  std::vector<Segment> segments;
  for (const double x : {-3e10, 7.0, 1e11}) {
    for (const double step : {0, 1}) segments.push_back({{x + step, 0.3 * x, 0}, {1, 0, 0}, {}});
  }
  const SearchRule rule{{0, 0.8, 0.8}};
  CHECK(std::ranges::includes(search({}, segments, segments, rule, widest_simd()).close,
                              all_pairs({}, segments, segments, rule).close));
}

}  // namespace
}  // namespace ddforce::tests
