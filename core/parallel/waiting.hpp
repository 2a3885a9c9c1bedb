// How a rank passes the time until a message is complete.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <thread>

namespace ddforce {

/// Does a little other work, and returns false if there was none.
using Meanwhile = std::function<bool()>;
using Deadline = std::chrono::steady_clock::time_point;

/// Returns early if the work runs out. Work delays this rank's next message, so it only starts once
/// the wait is longer than a message takes.
void work_until(const auto& is_done, const Meanwhile& meanwhile) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (meanwhile && !is_done()) {
    if (std::chrono::steady_clock::now() - start > 100us && !meanwhile()) return;
  }
}

/// MPI's own wait spins, and so takes the cores from a rank that is building a table. A long wait
/// here naps, each time for a small part of what it has lasted. Returns false if the deadline came
/// first.
bool nap_until(const auto& is_done, Deadline deadline = Deadline::max()) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (!is_done()) {
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    if (start + waited > deadline) return false;
    if (waited > 1ms)
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 16, 2ms));
  }
  return true;
}

}  // namespace ddforce
