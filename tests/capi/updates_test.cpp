// Splits, merges and remeshing of a frozen network, against a fresh evaluation.
#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

void update(Context& context, const Network& network) {
  context.call(ddf_update_network, network.node_count(), reals(network.positions),
               network.segment_count(), reinterpret_cast<const Index*>(network.links.data()),
               reals(network.burgers));
}

Ends forces_after(Context& context, const Network& network) {
  update(context, network);
  return ends_from(context, network.segment_count(), ddf_segment_forces);
}

/// The same lines, with the rows in the opposite order and each segment turned round.
Network reversed(Network network) {
  std::ranges::reverse(network.links);
  std::ranges::reverse(network.burgers);
  for (Link& link : network.links) std::swap(link[0], link[1]);
  for (Vec3& burgers : network.burgers) burgers = -burgers;
  return network;
}

TEST_CASE("an update that only reorders the rows changes no force, however far nodes may move") {
  for (const char* max_move : {"4", "60"}) {
    const Network network = sample_network(200, kPeriodic);
    Evaluator context(with(step_settings(), {{"max_move", max_move}}), network);
    context.call(ddf_freeze);
    CHECK(relative_error(forces_after(context, reversed(network)),
                         fresh_forces(reversed(network))) < 2 * kStepTolerance);
  }
}

// Only the far stress is inexact here: it is kept as a linear profile along each frozen segment.
TEST_CASE("remeshing, finer and coarser, again and again") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network coarse = sample_network(200, periodic);
    const Network fine = cut_segments(coarse, 0.3);
    for (const bool starts_fine : {false, true}) {
      Evaluator context(with(step_settings(), {{"max_move", "30"}}), starts_fine ? fine : coarse);
      context.call(ddf_freeze);
      for (const Network* network : {&coarse, &fine, &coarse}) {
        CHECK(relative_error(forces_after(context, *network), fresh_forces(*network)) < 1e-3);
      }
    }
  }
}

TEST_CASE("after a split, subsets, trials and moves work on the new rows") {
  const Network network = sample_network(100, kPeriodic);
  Network split = network;
  split.add_node({}, network.positions[3] + Vec3{1, 2, -2});
  split.links[3][0] = 100;
  split.add_segment({3, 100}, network.burgers[3]);
  const std::vector<Index> rows{2, 3, 100};
  Frozen frozen(network);
  const Ends tried = frozen.trial({2, 3}, split, rows);
  const Ends all = forces_after(frozen, split);
  CHECK(relative_error(all, fresh_forces(split)) < 1e-3);
  CHECK(relative_error(picked(all, rows), tried) < 1e-3);
  CHECK(relative_error(frozen.subset(rows), picked(all, rows)) < kStepTolerance);
  CHECK(relative_error(frozen.trial(rows, split, rows), picked(all, rows)) < 1e-3);

  const Network moved = shaken(split, 0.5);
  frozen.move(moved);
  CHECK(relative_error(frozen.subset(rows), picked(fresh_forces(moved), rows)) < 0.5 / 60);
  CHECK(relative_error(forces_after(frozen, network), fresh_forces(network)) < 1e-3);
}

TEST_CASE("a network that goes too far is refused, or with the option frozen again") {
  const Network network = sample_network(100, kPeriodic);
  Network far = network;
  far.positions[3] += {0, 20, 25};
  Frozen frozen(network);
  const Ends before = frozen.all();
  CHECK_REFUSED(DDF_MOVED_TOO_FAR, "strays more than max_move, 4", update(frozen, far));
  CHECK(frozen.all() == before);
  frozen.set("refreeze", "1");
  CHECK(relative_error(forces_after(frozen, far), fresh_forces(far)) < kStepTolerance);
  frozen.move(network);
  CHECK(relative_error(frozen.all(), before) < kStepTolerance);
  frozen.load(network);
  CHECK_REFUSED(DDF_NOT_READY, "not frozen", update(frozen, network));
}

TEST_CASE("by default nodes may move half the near radius, and a tenth if either is set") {
  const Network network = sample_network(200, kPeriodic);
  const auto ratio = [&](const Settings& settings) {
    Evaluator context(material(1e-3, settings), network);
    context.call(ddf_freeze);
    return context.number("chosen.near_radius") / context.number("chosen.max_move");
  };
  CHECK(ratio({}) == doctest::Approx(2));
  CHECK(ratio({{"near_radius", "50"}}) == doctest::Approx(10));
  CHECK(ratio({{"max_move", "20"}}) == doctest::Approx(10));
}

}  // namespace
}  // namespace ddforce::tests
