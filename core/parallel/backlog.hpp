// Work that needs no other rank, done whenever this rank would otherwise wait for one.
//
// Loops are done in the order in which they were added, and each block by one thread, so their
// results do not depend on when the waits came.
#pragma once

#include <exception>
#include <functional>
#include <vector>

#include "core/base/report.hpp"
#include "core/base/team.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

/// A parallel loop over the leaves of a tree of targets, in blocks of about a millisecond or less.
struct PairLoop {
  Index leaves = 0;
  Index block_size = 1;
  /// Returns how many pairs the leaves had.
  std::function<Index(Index first, Index end, int thread)> sum_leaves;

  Index blocks() const { return (leaves + block_size - 1) / block_size; }
};

class Backlog {
 public:
  /// Where the report books a loop's time and its pairs, and the work of a pair.
  struct Account {
    const char* phase;
    const char* counter;
    double pair_cost;
  };

  /// Fills the waits of `ranks` for as long as it lives.
  Backlog(Communicator& ranks, const Team& team, Report& report);
  ~Backlog();
  Backlog(const Backlog&) = delete;
  Backlog& operator=(const Backlog&) = delete;

  void add(const Account& account, PairLoop loop);
  /// Does what is left. Throws what any block threw, also one that ran during a wait.
  void finish();

 private:
  struct Entry {
    Account account;
    PairLoop loop;
    Index blocks_done = 0;
    Index pairs_done = 0;

    Index blocks_left() const { return loop.blocks() - blocks_done; }
  };

  void advance(Entry& entry, Index blocks);
  bool advance_while_waiting() noexcept;

  Communicator& ranks_;
  const Team& team_;
  Report& report_;
  std::vector<Entry> entries_;
  std::exception_ptr failure_;
};

}  // namespace ddforce
