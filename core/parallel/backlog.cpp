#include "core/parallel/backlog.hpp"

#include <atomic>
#include <limits>

namespace ddforce {

Backlog::Backlog(Communicator& ranks, const Team& team, Report& report)
    : ranks_(ranks), team_(team), report_(report) {
  ranks_.while_waiting([this] { return advance_while_waiting(); });
}

Backlog::~Backlog() { ranks_.while_waiting(nullptr); }

void Backlog::add(const Account& account, PairLoop loop) {
  loops_.emplace_back(account, std::move(loop));
}

void Backlog::finish() {
  if (failure_) std::rethrow_exception(failure_);
  while (advance(std::numeric_limits<Index>::max())) {
  }
}

bool Backlog::advance(Index most) {
  if (current_ == loops_.size()) return false;
  const Account& account = loops_[current_].first;
  const PairLoop& loop = loops_[current_].second;
  const Index count = std::min(most, loop.blocks() - blocks_done_);
  std::atomic<Index> pairs = 0;
  report_.time(account.phase, [&] {
    team_.for_each(count, [&](Index block, int thread) {
      const Index first = (blocks_done_ + block) * loop.block_size;
      const Index end = std::min(first + loop.block_size, loop.leaves);
      pairs.fetch_add(loop.sum_leaves(first, end, thread), std::memory_order_relaxed);
    });
  });
  blocks_done_ += count;
  pairs_done_ += pairs;
  if (blocks_done_ == loop.blocks()) {
    report_.count(account.counter, pairs_done_);
    report_.count("work", static_cast<double>(pairs_done_) * account.pair_cost);
    blocks_done_ = pairs_done_ = 0;
    ++current_;
  }
  return true;
}

// A message is under way, and has to end as the other ranks expect. So a failure is kept for later.
bool Backlog::advance_while_waiting() noexcept {
  try {
    return !failure_ && advance(team_.size());
  } catch (...) {
    failure_ = std::current_exception();
    return false;
  }
}

}  // namespace ddforce
