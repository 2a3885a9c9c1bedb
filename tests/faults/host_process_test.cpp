// The library as a guest in the host's process: its floating-point environment, and forks.
#include <sys/wait.h>
#include <unistd.h>

#include <cfenv>
#include <filesystem>
#include <functional>
#include <thread>

#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

/// Whether `work` returns true in a forked child, which is ended if it hangs.
bool holds_in_a_child(const std::function<bool()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(240);
    bool holds = false;
    attempt([&] { holds = work(); });
    _exit(holds ? 0 : 1);
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

/// In a child, workers end a moment after each parallel loop. A fork in that moment can copy a lock
/// of AddressSanitizer's allocator while it is held; the C library's own allocator guards against
/// it.
void wait_until_alone() {
  using Tasks = std::filesystem::directory_iterator;
  while (std::distance(Tasks("/proc/self/task"), Tasks()) > 1) std::this_thread::yield();
}

/// Runs `work` on this thread and on the worker that OpenMP keeps for it.
void on_both_threads(const std::function<void()>& work) {
#pragma omp parallel num_threads(2)
  work();
}

const Settings kTwoThreads{{"threads", "2"}};

TEST_CASE("directed rounding changes no result, and every thread gets it back") {
  const Network network = sample_network(60, kPeriodic);
  for (const Settings& method : every_method()) {
    const Settings settings = material(1e-2, with(method, kTwoThreads));
    const std::vector<Vec3> expected = Evaluator(settings, network).forces();
    for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
      on_both_threads([mode] { std::fesetround(mode); });
      const std::vector<Vec3> found = Evaluator(settings, network).forces();
      on_both_threads([mode] {
        CHECK(std::fegetround() == mode);
        std::fesetround(FE_TONEAREST);
      });
      INFO(method.at("method"));
      CHECK(found == expected);
    }
  }
}

TEST_CASE("a host that traps floating-point errors lives, and sees no flag raised") {
  const Network lines = sample_network(60, kPeriodic);
  Network nothing = circular_loop(20, 8, {1, 0, 1});
  for (Index i = 0; i < 8; ++i) nothing.add_segment(nothing.links[i], -nothing.burgers[i]);
  const Settings crystal = material(
      1e-2,
      {{"kernel", "anisotropic"}, {"stiffness", "3,2,0.6"}, {"method", "ewald"}, {"threads", "2"}});
  const Settings isotropic = material(1e-2);
  CHECK(holds_in_a_child([&] {
    Evaluator periodic(crystal, lines);
    Evaluator cancelling(isotropic, nothing);
    constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    std::feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(kTraps);
    const int enabled = fegetexcept();  // some processors cannot trap
    periodic.forces();
    cancelling.stress_at({{1e5, 0, 0}});
    return fegetexcept() == enabled && std::fetestexcept(FE_ALL_EXCEPT) == 0;
  }));
}

TEST_CASE("a callback runs in the host's environment, and cannot change the library's") {
  const Network network = sample_network(60, kPeriodic);
  const std::vector<Vec3> expected = forces_on(network, 1e-2);
  Evaluator context(material(1e-2), network);
  std::vector<int> modes;
  const auto meddle = +[](void* user, std::int32_t /*level*/, const char* /*message*/) {
    static_cast<std::vector<int>*>(user)->push_back(std::fegetround());
    std::fesetround(FE_DOWNWARD);
  };
  context.call(ddf_set_log_callback, meddle, &modes);
  std::fesetround(FE_UPWARD);
  const std::vector<Vec3> found = context.forces();
  std::fesetround(FE_TONEAREST);
  CHECK(found == expected);
  REQUIRE_FALSE(modes.empty());
  CHECK(modes == std::vector<int>(modes.size(), FE_UPWARD));
}

TEST_CASE("a child and a grandchild work with threads, on an old context and on a new one") {
  const Network network = sample_network(300, kPeriodic);
  Evaluator inherited(material(1e-2, kTwoThreads), network);
  inherited.forces();
  const std::vector<Vec3> expected = inherited.forces();
  const auto works = [&] {
    return inherited.forces() == expected && inherited.number("chosen.threads") == 2 &&
           relative_error(forces_on(network, 1e-2, kTwoThreads), expected) < 1e-2;
  };
  CHECK(holds_in_a_child([&] {
    if (!works()) return false;
    wait_until_alone();
    return holds_in_a_child(works);
  }));
  CHECK(works());
}

}  // namespace
}  // namespace ddforce::tests
