// A failed allocation is a status, wherever it happens, and a long run does not grow.
#include "tests/faults/allocator.hpp"
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

/// Calls a function of ddforce.h while allocations fail.
template <class Function, class... Arguments>
ddf_status starved(Context& context, Index allowed, bool for_good, Function function,
                   Arguments... arguments) {
  ddf_status status = DDF_OK;
  context.call([&](ddf_context* raw) {
    const FailingAllocation failing(allowed, for_good);
    status = function(raw, arguments...);
    return DDF_OK;
  });
  return status;
}

/// Fails a first evaluation at each of `trials` allocations, spread over all that it makes.
void check_starved_evaluations(const Network& network, const Settings& changes, Index trials) {
  const Settings settings = material(1e-2, changes);
  Evaluator(settings, network).forces();  // fills the cache, if there is one
  Evaluator fed(settings, network);
  const Index start = allocation_count();
  const std::vector<Vec3> expected = fed.forces();
  const Index allocations = allocation_count() - start;

  Dice dice(1);
  Index failures = 0;
  for (Index trial = 0; trial < trials; ++trial) {
    const Index allowed = (trial * allocations + dice.below(allocations)) / trials;
    INFO(fed.get("method"), ", allocation ", allowed, " of ", allocations);
    Evaluator context(settings, network);
    std::vector<Vec3> forces(expected.size());
    const ddf_status status =
        starved(context, allowed, trial % 2 == 0, ddf_node_forces, reals(forces));
    if (status != DDF_OK) {
      ++failures;
      CHECK(status == DDF_OUT_OF_MEMORY);
      CHECK(forces == std::vector<Vec3>(expected.size()));
      forces = context.forces();
    }
    CHECK(relative_error(forces, expected) <= 2e-2);
  }
  CHECK(failures > trials / 2);
}

TEST_CASE("allocations fail in every method, on one thread and on three") {
  const Network network = sample_network(14, brick({100, 100, 100}), kPeriodic);
  for (const Settings& method : every_method()) {
    const bool needs_periods = method.at("depth") == "-1";
    for (const char* threads : {"1", "3"}) {
      check_starved_evaluations(needs_periods ? network : sample_network(28, kOpen),
                                with(method, {{"threads", threads}}), 10);
    }
  }
}

TEST_CASE("allocations fail while tables are built") {
  for (const char* method : {"lagrange", "chebyshev"}) {
    check_starved_evaluations(
        sample_network(14, {true, false, false}),
        {{"method", method}, {"depth", "1"}, {"threads", "2"}, {"cache_dir", "none"}}, 8);
  }
}

TEST_CASE("allocations fail in the anisotropic kernel") {
  check_starved_evaluations(
      circular_loop(20, 8, {1, 0, 1}),
      {{"kernel", "anisotropic"}, {"stiffness", "3,2,0.6"}, {"method", "direct"}, {"threads", "2"}},
      12);
}

TEST_CASE("each allocation fails in turn in ddf_create and in the search for plugins") {
  for (Index allowed = 0;; ++allowed) {
    ddf_context* context = nullptr;
    ddf_status status = DDF_OK;
    {
      const FailingAllocation failing(allowed, false);
      status = ddf_create(&context);
      if (status == DDF_OK) status = ddf_set_string(context, "method", "lagrange");
    }
    if (context != nullptr) CHECK(ddf_set_real(context, "mu", 1) == DDF_OK);
    ddf_destroy(context);
    if (status == DDF_OK) break;
    REQUIRE(status == DDF_OUT_OF_MEMORY);
  }
}

TEST_CASE("each allocation fails in turn in the calls of a time step, which lose nothing") {
  const Network network = circular_loop(20, 8, {1, 0, 1});
  Evaluator context(material(1e-3, {{"max_move", "1"}, {"method", "direct"}}), network);
  context.call(ddf_freeze);
  std::vector<Vec3> forces;
  const auto until_it_succeeds = [&](auto function, auto... arguments) {
    forces = context.forces();
    for (Index allowed = 0;; ++allowed) {
      const ddf_status status = starved(context, allowed, false, function, arguments...);
      if (status == DDF_OK) return;
      INFO("allocation ", allowed);
      REQUIRE(status == DDF_OUT_OF_MEMORY);
      CHECK(relative_error(context.forces(), forces) <= 1e-12);
    }
  };
  Network moved = network;
  moved.positions[0].z += 0.5;
  const double* rows = reals(moved.positions);
  std::vector<Vec3> out(8);
  until_it_succeeds(ddf_move_nodes, rows);
  until_it_succeeds(ddf_subset_forces, DDF_PART_ALL, 2, nullptr, reals(out), reals(out) + 12);
  until_it_succeeds(ddf_trial_forces, 0, nullptr, 1, rows, rows + 3, reals(moved.burgers),
                    reals(out), reals(out) + 3);
  until_it_succeeds(ddf_pair_forces, 1, rows, reals(moved.burgers), reals(out));
  until_it_succeeds(ddf_freeze);
  const Network larger = circular_loop(30, 50, {0, 1, 1});
  until_it_succeeds(ddf_set_network, 50, reals(larger.positions), 50, larger.links[0].data(),
                    reals(larger.burgers));
}

TEST_CASE("ten thousand steps do not grow memory, and a context gives all of it back") {
  const auto run = [](int steps) {
    Evaluator context(material(1e-2, {{"max_move", "1"}}));
    Index settled = 0;
    for (int step = 0; step < steps; ++step) {
      Network loop = circular_loop(20 + 5 * std::sin(step), 4 + step % 5, {1, 0, 1});
      context.load(loop);
      context.call(ddf_freeze);
      loop.positions[0].z += 0.5;
      context.call(ddf_move_nodes, reals(loop.positions));
      context.forces();
      if (step == steps / 10) settled = allocated_bytes();
    }
    return allocated_bytes() - settled;
  };
  run(10);  // fills the static tables
  const Index before = allocated_bytes();
  const Index growth = run(10000);
  const Index kept = allocated_bytes() - before;
  CHECK(growth < 10000);  // less than a byte a step
  CHECK(kept == 0);
}

}  // namespace
}  // namespace ddforce::tests
