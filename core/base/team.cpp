#include "core/base/team.hpp"

#include <omp.h>

#include <atomic>
#include <exception>

namespace ddforce {

Team::Team(int threads) : threads_(threads > 0 ? threads : omp_get_max_threads()) {}

void Team::run(Index count, const void* body, void (*call)(const void*, Index, int)) const {
  if (threads_ == 1 || count <= 1) {
    for (Index item = 0; item < count; ++item) call(body, item, 0);
    return;
  }
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) num_threads(threads_)
  for (Index item = 0; item < count; ++item) {
    if (failed.load(std::memory_order_relaxed)) continue;
    try {
      call(body, item, omp_get_thread_num());
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ddforce
