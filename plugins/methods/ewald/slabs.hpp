// How the grid is shared: each rank has a slab of planes, and in Fourier space of columns.
#pragma once

#include <numeric>

#include "core/base/buffer.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::ewald {

class Slabs {
 public:
  Slabs() = default;

  /// Equal numbers of items.
  Slabs(const plugin::Host& host, Index total) : firsts_(host->ranks + 1), rank_(host->rank) {
    for (Index rank = 0; rank <= host->ranks; ++rank) firsts_[rank] = total * rank / host->ranks;
  }

  /// Equal costs, as nearly as whole items allow: an item goes where the middle of its cost falls.
  Slabs(const plugin::Host& host, const std::vector<double>& costs)
      : firsts_(host->ranks + 1, 0), rank_(host->rank) {
    const double share = std::accumulate(costs.begin(), costs.end(), 0.0) / host->ranks;
    double before = 0;
    for (const double cost : costs) {
      ++firsts_[static_cast<Index>((before + cost / 2) / share) + 1];
      before += cost;
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  Index first(Index rank) const { return firsts_[rank]; }
  Index count(Index rank) const { return first(rank + 1) - first(rank); }
  Index first() const { return first(rank_); }
  Index count() const { return count(rank_); }
  Index owner(Index item) const {
    return std::ranges::upper_bound(firsts_, item) - firsts_.begin() - 1;
  }

 private:
  std::vector<Index> firsts_;
  Index rank_ = 0;
};

/// Sends counts[r] rows to each rank r, and returns how many came from each.
template <class Row>
std::vector<Index> exchange(const plugin::Host& host, const Buffer<Row>& out,
                            std::vector<Index> counts, Buffer<Row>& in) {
  constexpr auto kBytes = static_cast<Index>(sizeof(Row));
  for (Index& count : counts) count *= kBytes;
  std::vector<Index> received(counts.size());
  plugin::check(host->exchange(host.get(), out.data(), counts.data(), nullptr, received.data()));
  in.reserve(1);  // so that it is not NULL
  in.resize(std::reduce(received.begin(), received.end()) / kBytes);
  plugin::check(host->exchange(host.get(), out.data(), counts.data(), in.data(), received.data()));
  for (Index& count : received) count /= kBytes;
  return received;
}

/// Each rank adds up some of the values, and tells the others.
inline Buffer<Index> sum_over_ranks(const plugin::Host& host, const Buffer<Index>& values) {
  const Slabs parts(host, std::ssize(values));
  std::vector<Index> counts(host->ranks);
  for (Index rank = 0; rank < host->ranks; ++rank) counts[rank] = parts.count(rank);
  Buffer<Index> in;
  exchange(host, values, counts, in);
  Buffer<Index> sums(in.size(), 0);
  const Index own = parts.count();
  for (Index i = 0; i < std::ssize(in); ++i) sums[i % own] += in[i];
  for (Index i = own; i < std::ssize(sums); ++i) sums[i] = sums[i % own];
  exchange(host, sums, std::vector<Index>(host->ranks, own), in);
  return in;
}

}  // namespace ddforce::ewald
