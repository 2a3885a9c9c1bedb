// Parallel loops and their cancellation.
#include "core/base/team.hpp"

#include <doctest/doctest.h>

#include "core/base/waiting.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("a worker's long item is cancelled after the calling thread has run out of items") {
  using namespace std::chrono_literals;
  const Deadline give_up = std::chrono::steady_clock::now() + 20s;
  std::atomic<bool> worker_has_begun = false;
  bool caller_is_done = false;
  Cancellation cancellation;
  const Cancellation::Scope scope(cancellation, [&] { return caller_is_done; });
  const Team team(2, &cancellation);
  const auto item = [&](Index /*item*/, int thread) {
    if (thread == 0) {
      caller_is_done = nap_until([&] { return worker_has_begun.load(); }, give_up);
      return;
    }
    worker_has_begun = true;
    nap_until([&] { return cancellation.is_cancelled(); }, give_up);
    team.checkpoint();
  };
  CHECK_THROWS_WITH(team.for_each(2, item), "the call was cancelled");
}

}  // namespace
}  // namespace ddforce::tests
