// How the grid is shared: each rank has a slab of planes, and in Fourier space a slab of rows.
#pragma once

#include <numeric>

#include "core/base/buffer.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::ewald {

class Slabs {
 public:
  Slabs(const plugin::Host& host, Index total)
      : total_(total), ranks_(host->ranks), rank_(host->rank) {}

  Index first(Index rank) const { return rank * total_ / ranks_; }
  Index count(Index rank) const { return first(rank + 1) - first(rank); }
  Index first() const { return first(rank_); }
  Index count() const { return count(rank_); }
  Index owner(Index item) const { return ((item + 1) * ranks_ - 1) / total_; }

 private:
  Index total_;
  Index ranks_;
  Index rank_;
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

}  // namespace ddforce::ewald
