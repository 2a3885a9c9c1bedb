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

Backlog::Rest Backlog::rest() const {
  const Entry& last = entries_.back();
  const double ratio = static_cast<double>(last.blocks_left()) /
                       static_cast<double>(std::max<Index>(last.blocks_done, 1));
  return {last.blocks_left(), ratio * last.seconds, ratio * static_cast<double>(last.pairs_done)};
}

void Backlog::work_down_to(Index blocks) {
  if (failure_) std::rethrow_exception(failure_);
  for (Entry& entry : entries_) {
    const Index spared = &entry == &entries_.back() ? blocks : 0;
    if (entry.blocks_left() > spared) advance(entry, entry.blocks_left() - spared);
  }
}

void Backlog::withdraw(Index blocks, const std::function<Index(Index, Index)>& take) {
  PairLoop& loop = entries_.back().loop;
  const Index end = std::exchange(loop.leaves, (loop.blocks() - blocks) * loop.block_size);
  book(entries_.back(), take(loop.leaves, end));
}

void Backlog::advance(Entry& entry, Index blocks) {
  const PairLoop& loop = entry.loop;
  std::atomic<Index> pairs = 0;
  entry.seconds += report_.time(entry.account.phase, [&] {
    team_.for_each(blocks, [&](Index block, int thread) {
      const Index first = (entry.blocks_done + block) * loop.block_size;
      const Index end = std::min(first + loop.block_size, loop.leaves);
      pairs.fetch_add(loop.sum_leaves(first, end, thread), std::memory_order_relaxed);
    });
  });
  entry.blocks_done += blocks;
  entry.pairs_done += pairs;
  book(entry, pairs);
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

// Work is counted in whole numbers, whose sum must not depend on how the loop was cut up.
void Backlog::book(Entry& entry, Index pairs) {
  const auto work_of = [&](Index count) {
    return std::floor(static_cast<double>(count) * entry.account.pair_cost);
  };
  report_.count(entry.account.counter, pairs);
  report_.count("work", work_of(entry.pairs_booked + pairs) - work_of(entry.pairs_booked));
  entry.pairs_booked += pairs;
}

}  // namespace ddforce
