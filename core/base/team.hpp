// Parallel loops on OpenMP threads. An exception in any of them comes out of the loop, and each
// item starts with a checkpoint at which the call can be cancelled.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/cancellation.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

class Team {
 public:
  /// Zero asks for as many threads as OpenMP would give.
  explicit Team(int threads = 1, Cancellation* cancellation = nullptr);

  int size() const { return threads_; }

  /// For long work that is not in a loop of the team.
  void checkpoint() const {
    if (cancellation_ != nullptr) cancellation_->checkpoint();
  }

  /// Calls body(item, thread) for each item below `count`, handing items out as threads come free.
  template <class Body>
  void for_each(Index count, const Body& body) const {
    run(count, &body, [](const void* call, Index item, int thread) {
      (*static_cast<const Body*>(call))(item, thread);
    });
  }

  /// Calls body(first, end, thread) for blocks of up to `size` items.
  template <class Body>
  void for_blocks(Index count, Index size, const Body& body) const {
    for_each((count + size - 1) / size, [&](Index block, int thread) {
      body(block * size, std::min(count, (block + 1) * size), thread);
    });
  }

  /// Calls body(row) for each of many cheap rows.
  template <class Body>
  void for_rows(Index count, const Body& body) const {
    for_blocks(count, kBlock, [&](Index first, Index end, int /*thread*/) {
      for (Index row = first; row < end; ++row) body(row);
    });
  }

  /// Calls add(part, first, count) for each batch of rows, and joins the parts with +=. The order
  /// of the sum does not depend on the threads.
  template <class Sum, Index kBatch, class Add>
  Sum sum_batches(Index count, const Add& add) const {
    std::vector<Sum> parts((count + kBlock - 1) / kBlock);
    for_blocks(count, kBlock, [&](Index first, Index end, int /*thread*/) {
      Sum part{};
      for (Index row = first; row < end; row += kBatch) add(part, row, std::min(kBatch, end - row));
      parts[first / kBlock] = std::move(part);
    });
    Sum total{};
    for (const Sum& part : parts) total += part;
    return total;
  }

  /// Likewise with add(part, row).
  template <class Sum, class Add>
  Sum sum_rows(Index count, const Add& add) const {
    return sum_batches<Sum, 1>(count, [&](Sum& part, Index row, Index /*one*/) { add(part, row); });
  }

 private:
  static constexpr Index kBlock = 4096;

  void run(Index count, const void* body, void (*call)(const void*, Index, int)) const;

  int threads_;
  Cancellation* cancellation_;
};

}  // namespace ddforce
