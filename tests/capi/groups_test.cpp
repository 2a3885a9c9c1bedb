// Groups of pairs, and the search by distance, against ddf_pair_forces and whole evaluations.
#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

using Pairs = std::vector<Link>;

Index* indices(Pairs& pairs) { return reinterpret_cast<Index*>(pairs.data()); }

std::map<Link, double> pairs_within(Context& context, double radius) {
  Index count = 0;
  context.call(ddf_find_pairs, radius, 0, nullptr, nullptr, &count);
  Pairs pairs(count);
  std::vector<double> distances(count);
  context.call(ddf_find_pairs, radius, count, indices(pairs), distances.data(), &count);
  CHECK(std::ranges::is_sorted(pairs));
  std::map<Link, double> found;
  for (Index k = 0; k < count; ++k) CHECK(found.emplace(pairs[k], distances[k]).second);
  return found;
}

void set_group(Context& context, Index group, Pairs pairs) {
  context.call(ddf_set_group, group, std::ssize(pairs), indices(pairs));
}

std::vector<Vec3> group_forces(Context& context, const std::vector<Index>& groups,
                               const Network& at) {
  std::vector<Vec3> forces(at.positions.size());
  for (const Index group : groups)
    context.call(ddf_add_group_forces, group, reals(at.positions), reals(forces));
  return forces;
}

TEST_CASE("pairs are found by the distance between segments, and a hinge by how far it is open") {
  Network network = in_box(brick({100, 100, 100}), kPeriodic);
  add_polyline(network, {{40, 0, 0}, {0, 0, 0}, {8, 6, 0}}, {1, 0, 0}, false);  // a hinge, 6 open
  add_polyline(network, {{30, -9, 2}, {30, 9, 2}}, {0, 1, 0}, false);           // 2 above the first
  add_polyline(network, {{20, 97, 0}, {45, 97, 0}}, {0, 0, 1},
               false);  // 3 beside it, through a face
  Evaluator context(material(1e-3), network);
  const std::map<Link, double> expected{{{0, 0}, 0}, {{0, 1}, 6}, {{0, 2}, 2}, {{0, 3}, 3},
                                        {{1, 1}, 0}, {{2, 2}, 0}, {{2, 3}, 2}, {{3, 3}, 0}};
  const std::map<Link, double> found = pairs_within(context, 7);
  CHECK(found.size() == expected.size());
  for (const auto& [pair, distance] : expected) CHECK(std::abs(found.at(pair) - distance) < 1e-12);
  CHECK(pairs_within(context, 2.5).size() == 6);
}

TEST_CASE("a group's forces are those of its pairs, wherever the nodes have gone") {
  const Network network = sample_network(100, kPeriodic);
  Evaluator context(step_settings(), network);
  const Pairs pairs{{3, 4}, {50, 7}, {4, 6}, {99, 98}};
  set_group(context, 5, pairs);
  Network moved = shaken(network, 9);
  std::vector<Vec3> expected(moved.positions.size());
  for (const Link pair : pairs) {
    std::vector<Vec3> ends;
    for (const Index i : pair)
      ends.insert(ends.end(),
                  {moved.positions[moved.links[i][0]], moved.positions[moved.links[i][1]]});
    const std::vector<Vec3> burgers{moved.burgers[pair[0]], moved.burgers[pair[1]]};
    std::vector<Vec3> forces(4);
    context.call(ddf_pair_forces, 1, reals(ends), reals(burgers), reals(forces));
    for (Index k = 0; k < 4; ++k) expected[moved.links[pair[k / 2]][k % 2]] += forces[k];
  }
  moved.positions[4] += {400, -800, 0};
  moved.positions[20].x = std::nan("");  // no node of the group, so it is not read
  CHECK(relative_error(group_forces(context, {5}, moved), expected) < kStepTolerance);

  std::vector<Index> nodes(100);
  Index count = 0;
  context.call(ddf_group_nodes, 5, 100, nodes.data(), &count);
  nodes.resize(count);
  for (Index node = 0; node < 100; ++node)
    CHECK(std::ranges::binary_search(nodes, node) == (expected[node] != Vec3{}));
}

TEST_CASE("groups that hold every pair leave nothing, and any groups add up to the whole") {
  const Network loops = sample_network(300, kOpen);
  const Network moved = shaken(loops, 3);
  for (const char* threads : {"1", "3"}) {
    Evaluator context(with(step_settings(), {{"threads", threads}}), loops);
    const std::vector<double> radii{0, 30, 30, 1e4};
    context.call(ddf_group_by_distance, 4, radii.data());
    const std::vector<Vec3> whole = Evaluator(step_settings(), moved).forces();
    CHECK(relative_error(group_forces(context, {0, 1, 3}, moved), whole) < 2 * kStepTolerance);
    CHECK(group_forces(context, {2}, moved) == std::vector<Vec3>(300));
    set_group(context, 3, {{1, 200}});
    CHECK(relative_error(group_forces(context, {0, 1, 3, DDF_GROUP_REST}, moved), whole) <
          kStepTolerance);
    CHECK(relative_error(context.forces(), Evaluator(step_settings(), loops).forces()) <
          kStepTolerance);
  }
}

TEST_CASE("a group by distance takes every image within it") {
  Network cell = in_box(brick({30, 500, 500}), {true, false, false});
  add_polyline(cell, {{0, 0, 0}, {12, 5, 0}, {3, 9, 4}}, {1, 0, 1});
  Network row;
  for (const double shift : {0, -30, 30, -60, 60}) {
    std::vector<Vec3> corners = cell.positions;
    for (Vec3& corner : corners) corner.x += shift;
    add_polyline(row, corners, {1, 0, 1});
  }
  std::vector<Vec3> expected = forces_on(row, 1e-7);
  expected.resize(3);
  Evaluator context(material(1e-6), cell);
  const double radius = 75;  // the third images are 78 away at least, and the second 72 at most
  context.call(ddf_group_by_distance, 1, &radius);
  CHECK(relative_error(group_forces(context, {0}, cell), expected) < 1e-6);
}

TEST_CASE("bad groups are refused, and those that there are stay") {
  const Network network = sample_network(100, kPeriodic);
  Evaluator context(step_settings(), network);
  set_group(context, 0, {{1, 2}});
  const std::vector<Vec3> before = group_forces(context, {0}, network);
  const std::vector<double> falling{5, 4};
  Network bad = network;
  bad.positions[2].y = std::nan("");
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "pair 1 names segment 100",
                set_group(context, 0, {{1, 2}, {100, 3}}));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "between 0 and 63, got 64", set_group(context, 64, {}));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "must not decrease",
                context.call(ddf_group_by_distance, 2, falling.data()));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "radius must be finite", pairs_within(context, -1));
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "too many periodic images", pairs_within(context, 1e5));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "node 2 is not finite", group_forces(context, {0}, bad));
  CHECK_REFUSED(DDF_NOT_READY, "no group 1", group_forces(context, {1}, network));
  context.call(ddf_freeze);
  CHECK(group_forces(context, {0}, network) == before);
  context.load(network);
  CHECK_REFUSED(DDF_NOT_READY, "no group 0", group_forces(context, {0}, network));
}

TEST_CASE("segments with core energies of their own, whole, frozen and in groups") {
  const Network network = sample_network(100, kOpen);
  std::vector<double> energies(100, 2.0);
  energies[7] = 5;
  Network seventh;
  add_polyline(seventh,
               {network.positions[network.links[7][0]], network.positions[network.links[7][1]]},
               network.burgers[7], false);
  const Vec3 pull =
      forces_on(seventh, 1e-6, {{"core_energy", "3"}})[1] - forces_on(seventh, 1e-6)[1];
  Frozen context(network);
  std::vector<Vec3> expected = context.forces();
  const std::vector<Vec3> usual = expected;
  expected[network.links[7][0]] -= pull;
  expected[network.links[7][1]] += pull;
  const Ends before = context.subset({7});
  context.set("core_energy", "0");
  context.call(ddf_set_core_energies, energies.data());
  CHECK(relative_error(context.forces(), expected) < 1e-12);
  CHECK(relative_error(context.subset({7}), before + Ends{-pull, pull}) < 1e-12);
  set_group(context, 0, {{7, 7}});
  CHECK(relative_error(group_forces(context, {0, DDF_GROUP_REST}, network), expected) <
        kStepTolerance);

  energies[3] = std::nan("");
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "core energy of segment 3",
                context.call(ddf_set_core_energies, energies.data()));
  context.set("core_energy", "2");
  context.load(network);
  CHECK(relative_error(context.forces(), usual) < kStepTolerance);
}

}  // namespace
}  // namespace ddforce::tests
