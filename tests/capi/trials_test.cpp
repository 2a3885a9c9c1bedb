// Trial topologies at one node, against a fresh evaluation of the changed network.
#include <thread>

#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

// Node 3 of a sample network joins segments 2 and 3.
const std::vector<Index> kArms{2, 3};

/// The frozen far field is kept as a linear profile along each segment, so a trial is held to a
/// fraction of the change that it makes.
void check_trial(const Ends& trial, const Ends& fresh, const Ends& untried) {
  CHECK(relative_error(trial, fresh) <= kMaxMove / 60 * relative_error(untried, fresh));
}

TEST_CASE("segments tried in place of themselves keep their forces") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(100, periodic);
    Frozen frozen(network);
    for (Index i = 0; i + 1 < 100; ++i) {
      const std::vector<Index> rows{i, i + 1};
      INFO("segment ", i);
      CHECK(relative_error(frozen.trial(rows, network, rows), frozen.subset(rows)) <=
            kStepTolerance);
    }
  }
}

TEST_CASE("a displaced node, in a network that has itself moved") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(100, periodic);
    Frozen frozen(network);
    Network changed = shaken(network, kMaxMove / 8);
    frozen.move(changed);
    const Ends before = frozen.all();
    changed.positions[3] += {1.5, -2, 1};
    check_trial(frozen.trial(kArms, changed, kArms), picked(fresh_forces(changed), kArms),
                picked(before, kArms));
    CHECK(frozen.all() == before);
  }
}

TEST_CASE("a node split in two, with a new segment between") {
  const Network network = sample_network(100, kPeriodic);
  Network split = network;
  split.add_node({}, network.positions[3]);
  split.links[3][0] = 100;
  split.add_segment({3, 100}, network.burgers[3]);
  const std::vector<Index> rows{2, 3, 100};
  const Ends untried = picked(fresh_forces(split), rows);
  split.positions[100] += {1, 2, -2};
  split.positions[3] -= {1, 2, -2};
  check_trial(Frozen(network).trial(kArms, split, rows), picked(fresh_forces(split), rows),
              untried);
}

ddf_context* handle_of(Context& context) {
  ddf_context* handle = nullptr;
  context.call([&](ddf_context* given) {
    handle = given;
    return DDF_OK;
  });
  return handle;
}

/// Each segment of a network, tried in place of itself with its second end elsewhere.
struct Tries {
  explicit Tries(const Network& network)
      : sizes(network.links.size(), {1, 1}), burgers(network.burgers) {
    for (const Link link : network.links) {
      replaced.push_back(std::ssize(replaced));
      p1.push_back(network.positions[link[0]]);
      p2.push_back(network.positions[link[1]] + Vec3{1, -1, 2});
    }
    p2[kStray] += {30, 30, 30};
  }

  ddf_status one(ddf_context* context, Index i, Ends& ends) const {
    return ddf_trial_forces(context, 1, &i, 1, &p1[i].x, &p2[i].x, &burgers[i].x, &ends[i].x,
                            &ends[p1.size() + i].x);
  }

  static constexpr Index kStray = 17;
  std::vector<Link> sizes;
  std::vector<Index> replaced;
  std::vector<Vec3> p1, p2, burgers;
};

TEST_CASE("a batch gives what its trials give one by one, and marks those that stray") {
  const Network network = sample_network(100, kPeriodic);
  const Tries tries(network);
  Frozen frozen(network);
  ddf_context* handle = handle_of(frozen);
  Ends expected(200);
  for (Index i = 0; i < 100; ++i)
    CHECK((tries.one(handle, i, expected) == DDF_OK) == (i != Tries::kStray));
  const std::vector<double> energies(100, frozen.number("core_energy"));
  frozen.set("core_energy", "0");
  frozen.set("threads", "3");
  Ends ends(200);
  const auto batch = [&](ddf_status* statuses) {
    frozen.call(ddf_trial_batch, 100, tries.sizes[0].data(), tries.replaced.data(), reals(tries.p1),
                reals(tries.p2), reals(tries.burgers), energies.data(), reals(ends),
                reals(ends) + 300, statuses);
  };
  CHECK_REFUSED(DDF_MOVED_TOO_FAR, "trial segment 17 strays", batch(nullptr));
  CHECK(ends == Ends(200));
  std::vector<ddf_status> statuses(100, -1);
  batch(statuses.data());
  CHECK(relative_error(ends, expected) < kStepTolerance);
  CHECK(std::ranges::count(statuses, DDF_OK) == 99);
  CHECK(statuses[Tries::kStray] == DDF_MOVED_TOO_FAR);
}

TEST_CASE("many threads make trials at once, and each reads its own message") {
  const Network network = sample_network(100, kPeriodic);
  const Tries tries(network);
  Frozen frozen(network);
  ddf_context* handle = handle_of(frozen);
  std::array<Ends, 5> found;
  std::array<Index, 5> right_messages{};
  const auto work = [&](Index thread) {
    found[thread].resize(200);
    for (Index k = 0; k < 500; ++k) {
      const Index i = (k + 20 * thread) % 100;
      const bool failed = tries.one(handle, i, found[thread]) != DDF_OK;
      const std::string message = ddf_message(handle);
      right_messages[thread] +=
          static_cast<Index>(failed ? contains(message, "strays") : message.empty());
    }
  };
  work(0);
  {
    std::vector<std::jthread> threads;
    for (const Index thread : {1, 2, 3, 4}) threads.emplace_back(work, thread);
  }
  for (const Ends& ends : found) CHECK(ends == found[0]);
  CHECK(std::ranges::count(right_messages, 500) == 5);
}

TEST_CASE("two segments merged into one") {
  const Network coarse = sample_network(100, kPeriodic);
  const Ends trial = Frozen(cut_segments(coarse, 0.5)).trial({2, 102}, coarse, {2});
  CHECK(relative_error(trial, picked(fresh_forces(coarse), {2})) <= 1e-2);
}

TEST_CASE("a trial may replace nothing, and lie on a frozen segment") {
  const Network network = sample_network(100, kPeriodic);
  Network doubled = network;
  doubled.add_segment(network.links[2], -0.5 * network.burgers[2]);
  // The trial's own periodic images, which a fresh evaluation counts, are a box away.
  CHECK(relative_error(Frozen(network).trial({}, doubled, {100}),
                       picked(fresh_forces(doubled), {100})) <= 1e-2);
}

TEST_CASE("a trial that strays is refused, and leaves the state as it was") {
  const Network network = sample_network(60, kOpen);
  Frozen frozen(network);
  const Ends before = frozen.all();
  Network strayed = network;
  strayed.positions[3] += {900, 0, 0};
  CHECK_REFUSED(DDF_MOVED_TOO_FAR, "strays more than max_move, 4",
                frozen.trial(kArms, strayed, kArms));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "replaced[1] is 60", frozen.trial({2, 60}, network, kArms));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "indices[0] is -1", frozen.subset({-1}));
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "parts must combine", frozen.part(16));
  CHECK(frozen.all() == before);
}

}  // namespace
}  // namespace ddforce::tests
