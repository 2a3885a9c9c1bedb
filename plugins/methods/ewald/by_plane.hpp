// Points sorted by the first plane that they cover, with copies of other ranks' points that cover
// a plane of this rank.
#pragma once

#include "plugins/methods/ewald/slabs.hpp"

namespace ddforce::ewald {

template <class Point>
class ByPlane {
 public:
  ByPlane(plugin::Host host, Index planes, Index width)
      : host_(host), planes_(planes), width_(width) {}

  /// make(row) gives this rank's points, here and below: they are cheaper to make than to keep.
  template <class Make>
  void fill(Index count, const Make& make) {
    first_planes_.resize(count);
    host_.parallel_for((count + kBlock - 1) / kBlock, [&](Index block, int /*thread*/) {
      for (Index i = block * kBlock; i < std::min(count, (block + 1) * kBlock); ++i)
        first_planes_[i] = make(i).at.first[2];
    });
  }

  /// Adds to each plane's count this rank's points that start there.
  void count_starts(Buffer<Index>& counts) const {
    for (const Index first : first_planes_) ++counts[first];
  }

  /// Collective.
  template <class Make>
  void share(const Slabs& slabs, const Make& make) {
    std::vector<std::vector<Index>> takers(planes_);
    for (Index first = 0; first < planes_; ++first) {
      for (Index step = 0; step < width_; ++step) {
        const Index rank = slabs.owner((first + step) % planes_);
        if (rank != host_->rank && std::ranges::count(takers[first], rank) == 0)
          takers[first].push_back(rank);
      }
    }
    std::vector<Index> counts(host_->ranks);
    for (const Index first : first_planes_) {
      for (const Index rank : takers[first]) ++counts[rank];
    }
    std::vector<Index> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), Index{0});
    sent_.resize(next.back() + counts.back());
    for (Index i = 0; i < std::ssize(first_planes_); ++i) {
      for (const Index rank : takers[first_planes_[i]]) sent_[next[rank]++] = make(i);
    }
    received_counts_ = exchange(host_, sent_, counts, received_);
  }

  /// The copies that went out and came in, grouped by rank.
  std::span<const Point> sent() const { return sent_; }
  std::span<Point> received() { return received_; }
  const std::vector<Index>& received_counts() const { return received_counts_; }

  /// A counting sort, in as many parts as there are threads.
  template <class Make>
  void sort(const Make& make) {
    // The last part is that of the copies received.
    const Index parts = host_->threads;
    const Index own = std::ssize(first_planes_);
    const auto for_each_point = [&](const auto& visit) {
      host_.parallel_for(parts + 1, [&](Index part, int /*thread*/) {
        const Index end = part == parts ? own + std::ssize(received_) : own * (part + 1) / parts;
        for (Index i = own * part / parts; i < end; ++i) {
          visit(i, next_[part * planes_ +
                         (i < own ? first_planes_[i] : received_[i - own].at.first[2])]);
        }
      });
    };
    next_.assign((parts + 1) * planes_, 0);
    for_each_point([](Index /*row*/, Index& count) { ++count; });
    starts_.assign(planes_ + 1, 0);
    for (Index plane = 0, total = 0; plane < planes_; ++plane) {
      for (Index part = 0; part <= parts; ++part)
        total += std::exchange(next_[part * planes_ + plane], total);
      starts_[plane + 1] = total;
    }
    sorted_.resize(starts_.back());
    for_each_point(
        [&](Index i, Index& next) { sorted_[next++] = i < own ? make(i) : received_[i - own]; });
  }

  std::span<const Point> starting_at(Index plane) const {
    return std::span(sorted_).subspan(starts_[plane], starts_[plane + 1] - starts_[plane]);
  }

 private:
  static constexpr Index kBlock = 4096;

  plugin::Host host_;
  Index planes_;
  Index width_;
  Buffer<std::int32_t> first_planes_;
  Buffer<Point> sent_;
  Buffer<Point> received_;
  Buffer<Point> sorted_;
  std::vector<Index> received_counts_;
  std::vector<Index> next_;
  std::vector<Index> starts_;
};

}  // namespace ddforce::ewald
