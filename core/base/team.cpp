#include "core/base/team.hpp"

#include <omp.h>
#include <pthread.h>

#include <atomic>
#include <exception>

#include "core/base/floating_point.hpp"
#include "core/base/waiting.hpp"

namespace ddforce {
namespace {

/// True on the one thread that a forked child inherits.
thread_local bool has_lost_its_workers = false;

[[maybe_unused]] const int kWatchesForks =
    pthread_atfork(nullptr, nullptr, [] { has_lost_its_workers = true; });

/// Calls work(thread) on so many threads.
template <class Work>
void on_threads(int threads, const Work& work) {
#pragma omp parallel num_threads(threads)
  work(omp_get_thread_num());
}

// GNU's OpenMP keeps a pool of workers for each thread that starts parallel regions. A forked child
// inherits the pool but not the workers, and would wait for them for ever. Nested regions start
// workers of their own, so there each region is put inside another, of one thread.
template <class Work>
void on_living_threads(int threads, const Work& work) {
  if (!has_lost_its_workers) return on_threads(threads, work);
  on_threads(1, [&](int /*thread*/) { on_threads(threads, work); });
}

}  // namespace

Team::Team(int threads, Cancellation* cancellation)
    : threads_(threads > 0 ? threads : omp_get_max_threads()), cancellation_(cancellation) {}

void Team::run(Index count, const void* body, void (*call)(const void*, Index, int)) const {
  if (threads_ == 1 || count <= 1) {
    for (Index item = 0; item < count; ++item) {
      checkpoint();
      call(body, item, 0);
    }
    return;
  }
  std::atomic<Index> next = 0;
  std::atomic<int> busy = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  on_living_threads(threads_, [&](int thread) {
    const FloatingPointScope usual;  // the workers may be the host's own
    ++busy;
    try {
      for (Index item = next++; item < count; item = next++) {
        checkpoint();
        call(body, item, thread);
      }
    } catch (...) {
      next = count;
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    --busy;
    // Only the calling thread may ask the host, so it goes on asking while others have long items.
    if (thread == 0 && cancellation_ != nullptr && cancellation_->is_possible())
      nap_until([&] { return busy == 0 || cancellation_->is_cancelled(); });
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ddforce
