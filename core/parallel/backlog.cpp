#include "core/parallel/backlog.hpp"

#include <atomic>

namespace ddforce {

Backlog::Backlog(Communicator& ranks, const Team& team, Report& report)
    : ranks_(ranks), team_(team), report_(report) {
  ranks_.while_waiting([this] { return advance_while_waiting(); });
}

Backlog::~Backlog() { ranks_.while_waiting(nullptr); }

void Backlog::add(const Account& account, PairLoop loop) {
  entries_.push_back({account, std::move(loop)});
}

void Backlog::finish() {
  if (failure_) std::rethrow_exception(failure_);
  for (Entry& entry : entries_) {
    if (entry.blocks_left() > 0) advance(entry, entry.blocks_left());
  }
}

void Backlog::advance(Entry& entry, Index blocks) {
  const PairLoop& loop = entry.loop;
  std::atomic<Index> pairs = 0;
  report_.time(entry.account.phase, [&] {
    team_.for_each(blocks, [&](Index block, int thread) {
      const Index first = (entry.blocks_done + block) * loop.block_size;
      const Index end = std::min(first + loop.block_size, loop.leaves);
      pairs.fetch_add(loop.sum_leaves(first, end, thread), std::memory_order_relaxed);
    });
  });

  // Work is counted in whole numbers, whose sum must not depend on how the loop was cut up.
  const auto work_of = [&](Index count) {
    return std::floor(static_cast<double>(count) * entry.account.pair_cost);
  };
  report_.count(entry.account.counter, pairs.load());
  report_.count("work", work_of(entry.pairs_done + pairs) - work_of(entry.pairs_done));
  entry.blocks_done += blocks;
  entry.pairs_done += pairs;
}

// A message is under way, and has to end as the other ranks expect. So a failure is kept for later.
bool Backlog::advance_while_waiting() noexcept {
  const auto next =
      std::ranges::find_if(entries_, [](const Entry& entry) { return entry.blocks_left() > 0; });
  if (failure_ || next == entries_.end()) return false;
  try {
    advance(*next, std::min<Index>(team_.size(), next->blocks_left()));
  } catch (...) {
    failure_ = std::current_exception();
  }
  return !failure_;
}

}  // namespace ddforce
