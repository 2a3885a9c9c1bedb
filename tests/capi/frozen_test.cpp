// Freezing the far field, moving nodes, and the parts of the force.
#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("freezing changes no force") {
  for (const Periodicity periodic : {kOpen, {true, false, true}, kPeriodic}) {
    const Network network = sample_network(100, periodic);
    CHECK(relative_error(Frozen(network).all(), fresh_forces(network)) <= 1e-12);
  }
}

TEST_CASE("no pair is lost or counted twice when segments cross cells and faces") {
  Network network = sample_network(200, kPeriodic);
  add_endless_line(network, {199, -198.5, 199.5}, {0, 0, 400}, 16, {1, 0, 1});
  Frozen frozen(network);
  const Ends before = frozen.all();
  // A rigid motion leaves every pair as it was. The host wraps its nodes into the box.
  for (Vec3& position : network.positions) {
    position += {2.2, -2.2, 2.2};
    for (Index axis = 0; axis < 3; ++axis) position[axis] = std::remainder(position[axis], 400);
  }
  frozen.move(network);
  CHECK(relative_error(frozen.all(), before) <= kStepTolerance);
}

TEST_CASE("forces follow moved nodes") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(100, periodic);
    const Network moved = shaken(network, kMaxMove);
    Frozen frozen(network);
    const Ends before = frozen.all();
    const Ends fresh = fresh_forces(moved);
    frozen.move(moved);
    // What the frozen part misses is of the order of max_move / near_radius of the change.
    CHECK(relative_error(frozen.all(), fresh) <= kMaxMove / 60 * relative_error(before, fresh));
    frozen.move(network);
    CHECK(relative_error(frozen.all(), before) <= 1e-12);
  }
}

TEST_CASE("segments move as nodes do") {
  const Network network = sample_network(60, kOpen);
  const Network moved = shaken(network, kMaxMove);
  const auto ends_of = [](const Network& lines, int end) {
    std::vector<Vec3> ends;
    for (const Link& link : lines.links) ends.push_back(lines.positions[link[end]]);
    return ends;
  };
  Evaluator segments(step_settings(), network);
  segments.call(ddf_set_segments, 60, reals(ends_of(network, 0)), reals(ends_of(network, 1)),
                reals(network.burgers));
  segments.call(ddf_freeze);
  segments.call(ddf_move_segments, reals(ends_of(moved, 0)), reals(ends_of(moved, 1)));
  Frozen nodes(network);
  nodes.move(moved);
  CHECK(ends_from(segments, 60, ddf_segment_forces) == nodes.all());
  CHECK_REFUSED(DDF_NOT_READY, "ddf_set_network",
                segments.call(ddf_move_nodes, reals(moved.positions)));
}

TEST_CASE("a move too far is refused, counts from the freeze, and moves nothing") {
  Network network = sample_network(60, kOpen);
  Frozen frozen(network);
  network.positions[7].x += 0.75 * kMaxMove;
  frozen.move(network);
  const Ends before = frozen.all();
  network.positions[0].y += 1;
  network.positions[7].x += 0.75 * kMaxMove;
  CHECK_REFUSED(DDF_MOVED_TOO_FAR, "has moved by 6 since the network was frozen, and max_move is 4",
                frozen.move(network));
  CHECK(frozen.all() == before);

  frozen.load(network);
  frozen.call(ddf_freeze);
  CHECK(relative_error(frozen.all(), fresh_forces(network)) <= 2 * kStepTolerance);
}

TEST_CASE("a subset gets the forces of the whole, and the parts add up") {
  const Network network = sample_network(100, kPeriodic);
  Frozen frozen(network);
  frozen.move(shaken(network, kMaxMove));
  const Ends all = frozen.all();
  const std::vector<Index> rows{99, 0, 41, 41, 7};
  CHECK(relative_error(frozen.subset(rows), picked(all, rows)) <= 1e-12);
  CHECK(frozen.subset({}).empty());

  Ends sum(200);
  CHECK(frozen.part(0) == sum);
  for (const int part : {DDF_PART_FAR, DDF_PART_NEAR, DDF_PART_CORE, DDF_PART_APPLIED}) {
    CHECK(frozen.part(part) != Ends(200));
    sum = sum + frozen.part(part);
  }
  CHECK(relative_error(sum, all) <= 1e-12);
}

/// The forces within the near pairs, summed as a host with its own pair list would.
Ends forces_of_near_pairs(Frozen& frozen, const Network& network) {
  Index count = 0;
  frozen.call(ddf_near_pairs, 0, nullptr, &count);
  std::vector<Link> pairs(count);
  frozen.call(ddf_near_pairs, count, pairs[0].data(), &count);

  std::vector<Vec3> points;
  std::vector<Vec3> burgers;
  for (const Link& pair : pairs) {
    for (const Index segment : pair) {
      for (const Index node : network.links[segment]) points.push_back(network.positions[node]);
      burgers.push_back(network.burgers[segment]);
    }
  }
  std::vector<Vec3> forces(4 * count);
  frozen.call(ddf_pair_forces, count, reals(points), reals(burgers), reals(forces));

  Ends ends(2 * network.segment_count());
  for (Index k = 0; k < count; ++k) {
    for (Index end = 0; end < (pairs[k][0] == pairs[k][1] ? 2 : 4); ++end) {
      ends[end % 2 * network.segment_count() + pairs[k][end / 2]] += forces[4 * k + end];
    }
  }
  return ends;
}

TEST_CASE("the near pairs, given back as a batch, and the far part make the whole") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(150, periodic);
    const Network moved = shaken(network, kMaxMove);
    Frozen frozen(network);
    frozen.move(moved);
    const Ends rest = frozen.part(DDF_PART_ALL & ~DDF_PART_NEAR);
    CHECK(relative_error(forces_of_near_pairs(frozen, moved) + rest, frozen.all()) <=
          kStepTolerance);
  }
}

TEST_CASE("what thaws a frozen network, and what does not") {
  const Network network = sample_network(30, kOpen);
  Frozen frozen(network);
  const Ends elastic = frozen.part(DDF_PART_FAR | DDF_PART_NEAR);
  frozen.call(ddf_unset, "applied_stress");
  frozen.set("core_energy", "0");
  frozen.stress_at({{1, 2, 3}});
  frozen.estimate_error(5);
  CHECK(relative_error(frozen.part(DDF_PART_ALL), elastic) <= 1e-12);

  const auto check_thawed = [&] {
    CHECK_REFUSED(DDF_NOT_READY, "call ddf_freeze first", frozen.subset({0}));
    frozen.call(ddf_freeze);
  };
  frozen.set("nu", "0.25");
  check_thawed();
  frozen.set_box({{}, brick({500, 500, 500}), kOpen});
  check_thawed();
  frozen.set_network(network.positions, network.links, network.burgers);
  check_thawed();
}

TEST_CASE("an empty network can be frozen") {
  Frozen frozen(in_box(brick({100, 100, 100}), kPeriodic));
  frozen.move({});
  CHECK(frozen.all().empty());
  CHECK_REFUSED(DDF_MOVED_TOO_FAR, "trial segment 0",
                frozen.trial({}, circular_loop(5, 3, {0, 0, 1}), {0}));
}

}  // namespace
}  // namespace ddforce::tests
