// The calls of a time step, with near segments on other ranks.
#include <doctest/doctest.h>

#include "core/base/hash.hpp"
#include "tests/parallel/host.hpp"

namespace ddforce::tests {
namespace {

const Settings kStep{{"near_radius", "60"}, {"max_move", "4"}};

Vec3 moved(Vec3 node) {
  return node + 2 * scattered_direction(static_cast<Index>(hash_of(node) >> 8));
}

/// Each segment in turn is replaced by one whose second end lies elsewhere.
Numbers trial_forces(Host& host) {
  Ends ends(host.rows.size());
  for (Index i = 0; i < host.count(); ++i) {
    const Vec3 end = host.p2[i] + Vec3{0.5, 0, 0.5};
    host.call(ddf_trial_forces, 1, &i, 1, &host.p1[i].x, &end.x, &host.burgers[i].x,
              &ends.first[i].x, &ends.second[i].x);
  }
  return host.collect(ends);
}

Numbers near_forces(Host& host) {
  Ends ends(host.rows.size());
  host.call(ddf_subset_forces, DDF_PART_NEAR, host.count(), nullptr, array_of(ends.first),
            array_of(ends.second));
  return host.collect(ends);
}

void move_all(Host& host) {
  for (auto* ends : {&host.p1, &host.p2}) std::ranges::transform(*ends, ends->begin(), moved);
  host.call(ddf_move_segments, array_of(host.p1), array_of(host.p2));
}

/// Each segment is cut in two, and so are the ghosts. These are the forces on the longer parts.
Numbers forces_after_remeshing(Host& host) {
  std::vector<Vec3> p1 = host.p1;
  std::vector<Vec3> p2 = host.p1;
  std::vector<Vec3> burgers = host.burgers;
  for (Index i = 0; i < host.count(); ++i) {
    const Vec3 line = host.p2[i] - host.p1[i];
    const bool crosses_a_face = norm(line) > 200;
    p1.push_back(p2[i] += (crosses_a_face ? 0 : 0.3) * line);
    p2.push_back(host.p2[i]);
    burgers.push_back(host.burgers[i]);
  }
  host.call(ddf_update_segments, std::ssize(p1), array_of(p1), array_of(p2), array_of(burgers));
  Ends halves(p1.size());
  host.call(ddf_segment_forces, array_of(halves.first), array_of(halves.second));
  Ends ends(host.rows.size());
  std::copy_n(halves.first.begin() + host.count(), host.count(), ends.first.begin());
  std::copy_n(halves.second.begin() + host.count(), host.count(), ends.second.begin());
  return host.collect(ends);
}

TEST_CASE("frozen, moved and trial forces agree with a serial host's") {
  const tools::Network network = tools::generate({.kind = "lines", .segments = 300});
  for (const auto query : {near_forces, trial_forces, forces_after_remeshing,
                           +[](Host& host) { return host.forces(); }}) {
    const auto step = [&](const Group& group) {
      Host host(group, network, group.size == 2 ? Deal::kScattered : Deal::kEvenRanks, kStep);
      host.call(ddf_freeze);
      move_all(host);
      return query(host);
    };
    const Numbers expected = serially(step);
    // A new segment may borrow the far stress of a neighbour, but only from its own rank.
    const double bound =
        query == trial_forces || query == forces_after_remeshing ? kTolerance : kAgreement;
    for (const int ranks : {2, 3, 8}) {
      on_ranks(ranks, [&](const Group& group) {
        CHECK(relative_difference(step(group), expected) < bound);
      });
    }
  }
}

TEST_CASE("a move that is too far on one rank moves nothing on any, or freezes again on all") {
  on_ranks(3, [](const Group& group) {
    Host host(group, tools::generate({.kind = "lines", .segments = 300}), Deal::kBlocks, kStep);
    host.call(ddf_freeze);
    const Numbers before = host.forces();
    if (group.is_last()) host.p1[0].x += 20;
    CHECK_THROWS_WITH(move_all(host), doctest::Contains("max_move"));
    CHECK(host.forces() == before);
    host.set("refreeze", "1");
    move_all(host);
    const Numbers refrozen = host.forces();
    host.hand_over();
    CHECK(relative_difference(refrozen, host.forces()) < kAgreement);
  });
}

}  // namespace
}  // namespace ddforce::tests
