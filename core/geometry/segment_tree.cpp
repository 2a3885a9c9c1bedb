#include "core/geometry/segment_tree.hpp"

#include <bit>

namespace ddforce {
namespace {

/// As std::nth_element, but with no branch on the comparisons, which random data would mispredict.
template <class Entry>
void select_along(std::span<Entry> entries, Index nth, Index axis) {
  while (entries.size() > 1 && nth > 0) {
    const auto value = [&](std::size_t i) { return entries[i].middle[axis]; };
    const auto [low, high] = std::minmax({value(0), value(entries.size() / 2)});
    const float pivot = std::clamp(value(entries.size() - 1), low, high);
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
  const std::size_t step = 1 + entries.size() / 64;  // a sample is enough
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

void SegmentTree::build(const Team& team, std::span<const Segment> segments, Index leaf_size) {
  const Index count = std::ssize(segments);
  leaf_bits_ = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(leaf_size - 1)));
  leaf_size_ = Index{1} << leaf_bits_;
  entries_.resize(count);
  segments_.resize(count);
  lengths_.resize(count);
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
  const Index half = (leaves_in(count) + 1) / 2 * leaf_size_;
  const std::span entries = std::span(entries_).subspan(first, count);
  select_along(entries, half, longest_axis(entries));
  nodes_[at + 1] = {{}, first, half};
  nodes_[second_child(at)] = {{}, first + half, count - half};
}

void SegmentTree::build_subtree(Index at, std::span<const Segment> segments) {
  Node& node = nodes_[at];
  if (node.count > leaf_size_) {
    divide(at);
    build_subtree(at + 1, segments);
    build_subtree(second_child(at), segments);
    return join_children(at);
  }
  // In order along the leaf, so that any few in a row are close together.
  const std::span entries = std::span(entries_).subspan(node.first, node.count);
  select_along(entries, node.count / 2, longest_axis(entries));
  leaves_[node.first / leaf_size_] = at;
  for (Index i = node.first; i < node.first + node.count; ++i) {
    segments_[i] = segments[entries_[i].row];
    lengths_[i] = norm(segments_[i].line);
    node.cluster += {{segments_[i].middle(), segments_[i].middle()}, lengths_[i]};
  }
}

void SegmentTree::join_children(Index at) {
  nodes_[at].cluster = nodes_[at + 1].cluster;
  nodes_[at].cluster += nodes_[second_child(at)].cluster;
}

std::vector<Cluster> SegmentTree::cover(int depth) const {
  std::vector<Cluster> clusters;
  const auto descend = [&](const auto& again, Index at, int levels) -> void {
    if (levels == 0 || nodes_[at].count <= leaf_size_)
      return clusters.push_back(nodes_[at].cluster);
    again(again, at + 1, levels - 1);
    again(again, second_child(at), levels - 1);
  };
  if (!nodes_.empty()) descend(descend, 0, depth);
  return clusters;
}

}  // namespace ddforce
