#include "core/geometry/segment_tree.hpp"

#include <bit>

namespace ddforce {
namespace {

constexpr std::size_t kFewEntries = 32;

/// Puts each entry in the place that the number of lower ones tells. That has no branch, and the
/// compiler does the counting in vectors.
template <std::size_t kRoom, class Entry>
void sort_few(std::span<Entry> entries, Index axis) {
  std::array<std::int32_t, kRoom> keys;
  std::array<Entry, kRoom> unsorted;
  keys.fill(std::numeric_limits<std::int32_t>::max());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    // Integers in the order of the floats, which their last bits make distinct.
    const auto bits = std::bit_cast<std::int32_t>(entries[i].middle[axis]);
    keys[i] = ((bits ^ (bits >> 31 & 0x7fffffff)) & -static_cast<std::int32_t>(kRoom)) |
              static_cast<std::int32_t>(i);
    unsorted[i] = entries[i];
  }
  std::array<std::int32_t, kRoom> places{};
  for (std::size_t j = 0; j < entries.size(); ++j) {
#pragma GCC unroll 1
    for (std::size_t i = 0; i < kRoom; ++i)
      places[i] += static_cast<std::int32_t>(keys[j] < keys[i]);
  }
  for (std::size_t i = 0; i < entries.size(); ++i) entries[places[i]] = unsorted[i];
}

/// A value that probably lies a little beyond the nth, towards the middle, so that few entries are
/// left on the nth's side of it.
template <class Entry>
float pivot_for(std::span<const Entry> entries, Index nth, Index axis) {
  constexpr Index kSamples = 15;
  const auto value = [&](std::size_t i) { return entries[i].middle[axis]; };
  if (entries.size() < 8 * kFewEntries) {
    const auto [low, high] = std::minmax({value(0), value(entries.size() / 2)});
    return std::clamp(value(entries.size() - 1), low, high);
  }
  std::array<Entry, kSamples> sample;
  for (Index k = 0; k < kSamples; ++k)
    sample[k] = entries[(2 * k + 1) * entries.size() / (2 * kSamples)];
  sort_few<16>(std::span<Entry>(sample), axis);
  const Index place = nth * kSamples / std::ssize(entries);
  return sample[place + (place < kSamples / 2 ? 1 : 0) - (place > kSamples / 2 ? 1 : 0)]
      .middle[axis];
}

/// As std::nth_element, but with no branch on the comparisons, which random data would mispredict.
template <class Entry>
void select_along(std::span<Entry> entries, Index nth, Index axis) {
  while (nth > 0) {
    if (entries.size() <= kFewEntries / 2) return sort_few<kFewEntries / 2>(entries, axis);
    if (entries.size() <= kFewEntries) return sort_few<kFewEntries>(entries, axis);
    const float pivot = pivot_for<Entry>(entries, nth, axis);
    const auto move_to_front = [&](const auto& goes_first) {
      Index front = 0;
      for (Entry& entry : entries) {
        const bool first = goes_first(entry.middle[axis]);
        std::swap(entry, entries[front]);
        front += static_cast<Index>(first);
      }
      return front;
    };
    Index front = move_to_front([pivot](float x) { return x < pivot; });
    if (front == 0) {
      front = move_to_front([pivot](float x) { return x <= pivot; });
      if (nth <= front) return;
    }
    entries = nth < front ? entries.first(front) : entries.subspan(front);
    if (nth >= front) nth -= front;
  }
}

template <class Entry>
Index longest_axis(std::span<Entry> entries) {
  std::array<float, 3> low = entries[0].middle;
  std::array<float, 3> high = low;
  const std::size_t step = 1 + entries.size() / 24;  // a sample is enough
  for (std::size_t i = 0; i < entries.size(); i += step) {
    for (Index axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], entries[i].middle[axis]);
      high[axis] = std::max(high[axis], entries[i].middle[axis]);
    }
  }
  const std::array extent{high[0] - low[0], high[1] - low[1], high[2] - low[2]};
  return std::ranges::max_element(extent) - extent.begin();
}

}  // namespace

void SegmentTree::build(const Team& team, std::span<const Segment> segments) {
  const Index count = std::ssize(segments);
  entries_.resize(count);
  segments_.resize(count);
  lanes_.resize(leaves_in(count));
  leaves_.resize(leaves_in(count));
  nodes_.resize(count == 0 ? 0 : subtree_nodes(count));
  if (count == 0) return;

  team.for_rows(count, [&](Index i) {
    const Vec3 x = segments[i].middle() - segments[0].start;
    entries_[i] = {{static_cast<float>(x.x), static_cast<float>(x.y), static_cast<float>(x.z)},
                   static_cast<std::uint32_t>(i)};
  });
  nodes_[0] = {{}, 0, count};

  // The top goes level by level, until there are enough subtrees to keep the threads busy.
  std::vector<Index> top;
  std::vector<Index> subtrees{0};
  while (std::ssize(subtrees) < Index{8} * team.size() && nodes_[subtrees.back()].count > 512) {
    team.for_each(std::ssize(subtrees), [&](Index i, int /*thread*/) { divide(subtrees[i]); });
    for (const Index at : std::exchange(subtrees, {})) {
      top.push_back(at);
      subtrees.insert(subtrees.end(), {at + 1, second_child(at)});
    }
  }
  team.for_each(std::ssize(subtrees),
                [&](Index i, int /*thread*/) { build_subtree(subtrees[i], segments); });
  std::for_each(top.rbegin(), top.rend(), [this](Index at) { join_children(at); });
}

void SegmentTree::divide(Index at) {
  const auto [cluster, first, count] = nodes_[at];
  const Index half = (leaves_in(count) + 1) / 2 * kLeafSize;
  const std::span entries = std::span(entries_).subspan(first, count);
  select_along(entries, half, longest_axis(entries));
  nodes_[at + 1] = {{}, first, half};
  nodes_[second_child(at)] = {{}, first + half, count - half};
}

void SegmentTree::build_subtree(Index at, std::span<const Segment> segments) {
  if (nodes_[at].count <= kLeafSize) return fill_leaf(at, segments);
  divide(at);
  build_subtree(at + 1, segments);
  build_subtree(second_child(at), segments);
  join_children(at);
}

void SegmentTree::fill_leaf(Index at, std::span<const Segment> segments) {
  static constexpr Segment kFarAway{{1e18, 0, 0}, {}, {}};
  auto& [cluster, first, count] = nodes_[at];
  leaves_[first / kLeafSize] = at;
  Lanes& lanes = lanes_[first / kLeafSize];
  Cluster found;
  for (Index k = 0; k < count; ++k) {
    const Segment& segment = segments_[first + k] = segments[entries_[first + k].row];
    const double length = norm(segment.line);
    lanes.lengths[k] = static_cast<float>(length);
    found += {{segment.middle(), segment.middle()}, length};
  }
  cluster = found;
  const auto put = [](std::array<Lanes::Column, 3>& columns, Index k, Vec3 v) {
    columns[0][k] = static_cast<float>(v.x);
    columns[1][k] = static_cast<float>(v.y);
    columns[2][k] = static_cast<float>(v.z);
  };
  for (Index k = 0; k < kLeafSize; ++k) {
    const Segment& segment = k < count ? segments_[first + k] : kFarAway;
    put(lanes.middles, k, segment.middle() - found.middles.centre());
    put(lanes.lines, k, segment.line);
    if (k >= count) lanes.lengths[k] = 0;
  }
}

void SegmentTree::join_children(Index at) {
  nodes_[at].cluster = nodes_[at + 1].cluster;
  nodes_[at].cluster += nodes_[second_child(at)].cluster;
}

std::vector<Cluster> SegmentTree::cover(int depth) const {
  std::vector<Cluster> clusters;
  const auto descend = [&](const auto& again, Index at, int levels) -> void {
    if (levels == 0 || nodes_[at].count <= kLeafSize) return clusters.push_back(nodes_[at].cluster);
    again(again, at + 1, levels - 1);
    again(again, second_child(at), levels - 1);
  };
  if (!nodes_.empty()) descend(descend, 0, depth);
  return clusters;
}

}  // namespace ddforce
