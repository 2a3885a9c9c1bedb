// Sources sorted by the first plane that they cover.
#pragma once

#include "core/base/buffer.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::ewald {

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
