// Parallel loops, and room for their threads that is kept from one evaluation to the next.
#pragma once

#include <vector>

#include "core/base/buffer.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::interpolation {

/// At least `count` undefined elements. A buffer that is too small is freed first, not copied.
template <class T>
void make_room(Buffer<T>& buffer, Index count) {
  if (std::ssize(buffer) >= count) return;
  buffer = Buffer<T>();
  buffer.resize(count);
}

template <class T>
class Scratch {
 public:
  /// Before the loop: at least `count` undefined elements for each of the host's threads.
  void reserve(plugin::Host host, Index count) {
    buffers_.resize(host->threads);
    for (Buffer<T>& buffer : buffers_) make_room(buffer, count);
  }
  T* operator[](Index thread) { return buffers_[thread].data(); }

 private:
  std::vector<Buffer<T>> buffers_;
};

/// Calls body(first, count, thread) for runs of `run` items, which spreads the cost of a task.
template <class Body>
void parallel_runs(plugin::Host host, Index items, Index run, const Body& body) {
  host.parallel_for((items + run - 1) / run, [&](Index task, Index thread) {
    body(task * run, std::min(run, items - task * run), thread);
  });
}

/// Calls body(item) for every item, in rounds between which the calling thread reports progress.
template <class Body>
void parallel_with_progress(plugin::Host host, const char* task, Index items, const Body& body) {
  const Index round = Index{8} * host->threads;
  for (Index first = 0; first < items; first += round) {
    const Index count = std::min(round, items - first);
    host.parallel_for(count, [&](Index item, Index /*thread*/) { body(first + item); });
    host.progress(task, static_cast<double>(first + count) / static_cast<double>(items));
  }
}

}  // namespace ddforce::interpolation
