// Brings each point to the planes of the grid that its window covers.
//
// The grid is filled and read one plane at a time, and each rank has a slab of the planes. So a
// point whose window reaches another rank's planes is first copied to that rank. Each rank then
// sorts its own points and those copies by the first plane that they cover.
//
// Both steps get this rank's points from a function make(row): they are cheaper to make than to
// keep.
#pragma once

#include "plugins/methods/ewald/slabs.hpp"

namespace ddforce::ewald {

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

template <class Point>
class ByPlane {
 public:
  /// A counting sort of this rank's points, in as many parts as there are threads, and then of the
  /// copies from other ranks. `starts` has the first plane of each point that make(row) gives.
  template <class Make>
  void sort(const plugin::Host& host, Index planes, std::span<const std::int32_t> starts,
            const Make& make, std::span<const Point> copies) {
    const Index parts = host->threads;
    const Index own = std::ssize(starts);
    const auto for_each_point = [&](const auto& visit) {
      host.parallel_for(parts + 1, [&](Index part, int /*thread*/) {
        const Index end = part == parts ? own + std::ssize(copies) : own * (part + 1) / parts;
        for (Index i = own * part / parts; i < end; ++i)
          visit(i, next_[part * planes + (i < own ? starts[i] : copies[i - own].at.first[2])]);
      });
    };
    next_.assign((parts + 1) * planes, 0);
    for_each_point([](Index /*row*/, Index& count) { ++count; });
    firsts_.assign(planes + 1, 0);
    for (Index plane = 0, total = 0; plane < planes; ++plane) {
      for (Index part = 0; part <= parts; ++part)
        total += std::exchange(next_[part * planes + plane], total);
      firsts_[plane + 1] = total;
    }
    sorted_.resize(firsts_.back());
    for_each_point(
        [&](Index i, Index& next) { sorted_[next++] = i < own ? make(i) : copies[i - own]; });
  }

  std::span<const Point> starting_at(Index plane) const {
    return std::span(sorted_).subspan(firsts_[plane], firsts_[plane + 1] - firsts_[plane]);
  }

 private:
  Buffer<Point> sorted_;
  std::vector<Index> next_;
  std::vector<Index> firsts_;
};

}  // namespace ddforce::ewald
