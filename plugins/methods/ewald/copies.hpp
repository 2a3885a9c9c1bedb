// A point may cover planes of other ranks, which then get a copy of it.
#pragma once

#include "plugins/methods/ewald/slabs.hpp"

namespace ddforce::ewald {

/// make(row) gives this rank's points, below and in ByPlane: they are cheaper to make than to keep.
template <class Point>
class Copies {
 public:
  /// `starts` has the first plane of each of this rank's points. Collective.
  template <class Make>
  void share(const plugin::Host& host, const Slabs& slabs, Index width,
             std::span<const std::int32_t> starts, const Make& make) {
    const Index planes = slabs.first(host->ranks);
    std::vector<std::vector<Index>> takers(planes);
    for (Index first = 0; first < planes; ++first) {
      for (Index step = 0; step < width; ++step) {
        const Index rank = slabs.owner((first + step) % planes);
        if (rank != host->rank && std::ranges::count(takers[first], rank) == 0)
          takers[first].push_back(rank);
      }
    }
    std::vector<Index> counts(host->ranks);
    for (const Index first : starts) {
      for (const Index rank : takers[first]) ++counts[rank];
    }
    std::vector<Index> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), Index{0});
    sent_rows_.resize(next.back() + counts.back());
    for (Index row = 0; row < std::ssize(starts); ++row) {
      for (const Index rank : takers[starts[row]]) sent_rows_[next[rank]++] = row;
    }
    sent_.resize(sent_rows_.size());
    host.parallel_blocks(std::ssize(sent_), 4096, [&](Index first, Index end) {
      for (Index k = first; k < end; ++k) sent_[k] = make(sent_rows_[k]);
    });
    received_counts_ = exchange(host, sent_, counts, received_);
  }

  /// The rows whose copies went out, and the copies that came in, both grouped by rank.
  std::span<const Index> sent_rows() const { return sent_rows_; }
  std::span<const Point> received() const { return received_; }
  const std::vector<Index>& received_counts() const { return received_counts_; }

 private:
  Buffer<Index> sent_rows_;
  Buffer<Point> sent_;
  Buffer<Point> received_;
  std::vector<Index> received_counts_;
};

}  // namespace ddforce::ewald
