#include "tests/tools/files.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {
namespace {

const Basis kShearedCell{{Vec3{400, 0, 0}, Vec3{120, 440, 0}, Vec3{-70, 90, 3000}}};

TEST_CASE("samples are closed, lie in their cell and have exactly the segments asked for") {
  for (const std::string kind : {"loops", "single-loop", "lines", "cluster"}) {
    for (const Index segments : {8, 9, 31, 1000}) {
      for (const auto& cell : {std::optional<Basis>(), std::optional(kShearedCell)}) {
        INFO(kind, " of ", segments);
        const Network network = generate({kind, segments, 3, cell});
        CHECK(network.segment_count() == segments);
        CHECK_FALSE(conservation_warning(network));
        const Basis dual = network.box->edges.dual();
        CHECK(std::all_of(network.positions.begin(), network.positions.end(), [&](Vec3 position) {
          const Vec3 fraction = dual.project(position - network.box->origin);
          return min(fraction, {}) == Vec3{} && max(fraction, {1, 1, 1}) == Vec3{1, 1, 1};
        }));
      }
    }
  }
}

TEST_CASE("the seed decides the sample") {
  CHECK(same_lines(generate({"lines", 100, 5}), generate({"lines", 100, 5})));
  CHECK_FALSE(same_lines(generate({"lines", 100, 5}), generate({"lines", 100, 6})));
}

TEST_CASE("the default loops are those of the paper") {
  const Network loops = generate({});
  CHECK(loops.segment_count() == 210 * 14);
  CHECK(loops.box->edges == brick({4000, 4000, 4000}));
  const Network triangle = generate({"single-loop"});
  CHECK(triangle.node_count() == 3);
  for (const Vec3& corner : triangle.positions) {
    CHECK(min(max(corner, {}), {1000, 1000, 1000}) == corner);
  }
}

TEST_CASE("lines wind only around periodic axes, and carry no net Nye tensor") {
  const Network network = generate({"lines", 2001, 2, kShearedCell, {true, true, false}});
  const Basis dual = kShearedCell.dual();
  std::array<Vec3, 3> nye{};
  Index crossings = 0;
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    const auto [from, to] = network.links[segment];
    const Vec3 span = dual.project(network.positions[to] - network.positions[from]);
    CHECK(std::abs(span.z) < 0.5);
    for (Index axis = 0; axis < 3; ++axis) {
      nye[axis] += std::remainder(span[axis], 1) * network.burgers[segment];
      crossings += std::abs(span[axis]) > 0.5 ? 1 : 0;
    }
  }
  CHECK(crossings > 0);
  for (const Vec3& row : nye) CHECK(norm(row) < 1e-10);
}

TEST_CASE("a recipe that cannot be met is refused") {
  const auto refused = [](const Recipe& recipe) { return refusal_of([&] { generate(recipe); }); };
  CHECK_CONTAINS(refused({"rings"}), "loops, single-loop, lines or cluster, got 'rings'");
  CHECK_CONTAINS(refused({"lines", 7}), "at least 8 segments");
  CHECK_CONTAINS(refused({"loops", 1'000'000'000'000}), "at most 1000000000 segments");
  CHECK_CONTAINS(refused({"loops", 0, 1, brick({1, 1, 0})}), "singular");
  CHECK_CONTAINS(refused({"lines", 0, 1, std::nullopt, {}}), "at least one periodic axis");
}

}  // namespace
}  // namespace ddforce::tools
