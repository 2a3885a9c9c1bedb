#include "core/parallel/lending.hpp"

#include <numeric>

namespace ddforce {
namespace {

/// Of a loan, which then takes about 25 MB.
constexpr double kMostPairs = 1 << 17;
/// Between two rounds, so that loans of that size can make up for a rank at half speed.
constexpr double kLongestSeconds = 0.15;

/// The rank with the most left to do goes with that with the least, and so on inwards.
Index partner_of(Index rank, const std::vector<double>& seconds_left) {
  std::vector<Index> order(seconds_left.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index other) { return seconds_left[other]; });
  return *(order.rbegin() + (std::ranges::find(order, rank) - order.begin()));
}

/// So many blocks take about this long, at the pace so far.
Index blocks_in(double seconds, const Backlog::Rest& rest) {
  return rest.seconds <= seconds
             ? rest.blocks
             : static_cast<Index>(seconds / rest.seconds * static_cast<double>(rest.blocks));
}

}  // namespace

// The ranks meet whenever the slowest has done another part of its rest. Those that come early go
// on with their backlog while they wait, so meeting costs them nothing.
void Lending::finish(Backlog& backlog, const ClosePairs& pairs) {
  Communicator& ranks = services_.ranks;
  const double least_lag = services_.options.number("lend_after");
  if (ranks.size() == 1 || least_lag == 0) return backlog.finish();

  backlog.work_down_to(backlog.rest().blocks * 15 / 16);  // which shows the pace
  services_.report.time("exchange", [&] {
    ranks.agree();
    while (ranks.max(backlog.rest().seconds) > least_lag) run_round(backlog, pairs, least_lag);
  });
  backlog.finish();
}

void Lending::run_round(Backlog& backlog, const ClosePairs& pairs, double least_lag) {
  const Backlog::Rest before = backlog.rest();
  const std::span<EndStress> place = lend(backlog, pairs, least_lag);
  if (borrowed_.pairs.rows.empty()) {
    const Index most = 1 + blocks_in(kLongestSeconds, before);
    backlog.work_down_to(std::max(before.blocks / 2, before.blocks - most));
  } else {
    services_.report.time("close",
                          [&] { pairs.correct(borrowed_.pairs.rows, borrowed_.results.rows); });
  }
  auto repayment =
      services_.ranks.start_exchange(borrowed_.results.rows.data(), borrowed_.results.counts,
                                     place.data(), lent_.results.counts, sizeof(EndStress));
  repayment.wait();
}

std::span<EndStress> Lending::lend(Backlog& backlog, const ClosePairs& pairs, double least_lag) {
  Communicator& ranks = services_.ranks;
  std::vector<double> seconds_left(ranks.size());
  seconds_left[ranks.rank()] = backlog.rest().seconds;
  ranks.reduce(seconds_left, Communicator::Reduction::kMax);
  const Index partner = partner_of(ranks.rank(), seconds_left);
  const double lag = seconds_left[ranks.rank()] - seconds_left[partner];

  const Backlog::Rest rest = backlog.rest();
  const Index blocks =
      blocks_in(std::min(lag / 2, rest.seconds * kMostPairs / (rest.pairs + 1)), rest);
  std::span<EndStress> place;
  lent_.pairs.rows.clear();
  if (lag > least_lag && blocks > 0) {
    backlog.withdraw(blocks, [&](Index first, Index end) {
      place = pairs.list(first, end, lent_.pairs.rows);
      return std::ssize(lent_.pairs.rows);
    });
  }
  lent_.results.rows.assign(place.begin(), place.end());
  services_.report.count("lent_pairs", lent_.pairs.rows.size());

  const auto send = [&](auto& out, auto& in) {
    out.counts.assign(ranks.size(), 0);
    out.counts[partner] = std::ssize(out.rows);
    ranks.start_exchange(out, in).wait();
  };
  send(lent_.pairs, borrowed_.pairs);
  send(lent_.results, borrowed_.results);
  return place;
}

}  // namespace ddforce
