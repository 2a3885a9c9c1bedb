// How a thread passes the time until a message is complete, or until other threads are done.
#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace ddforce {

using Deadline = std::chrono::steady_clock::time_point;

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
