// Equal shares of work do not take equal times, if cores differ in speed or are shared with other
// jobs. So ranks that lag lend their last close pairs to ranks that lead. No bit of any result
// depends on who did them.
#pragma once

#include "core/close/close_pairs.hpp"

namespace ddforce {

class Lending {
 public:
  explicit Lending(Services& services) : services_(services) {}

  /// Finishes a backlog whose last loop is that of `pairs`. Collective.
  void finish(Backlog& backlog, const ClosePairs& pairs);

 private:
  struct Loan {
    Parcels<ClosePairs::Listed> pairs;
    Parcels<EndStress> results;  // the sums so far, which come back complete
  };

  /// One loan from each rank that lags to one that leads. Returns where its results go. Collective.
  std::span<EndStress> lend(Backlog& backlog, const ClosePairs& pairs, double least_lag);
  void run_round(Backlog& backlog, const ClosePairs& pairs, double least_lag);

  Services& services_;
  Loan lent_;
  Loan borrowed_;
};

}  // namespace ddforce
