#include "tools/network/join_ends.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ddforce::tools {
namespace {

using KeyedPoints = std::vector<std::pair<std::array<double, 3>, Index>>;

/// Makes the coordinates along one axis equal where they are within `tolerance` of each other.
/// Rounding to a grid would not do, as it parts close points that lie on either side of a step.
void snap_together(KeyedPoints& points, Index axis, double tolerance) {
  std::ranges::sort(points, {}, [axis](const auto& point) { return point.first[axis]; });
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double before = points[i - 1].first[axis];
    if (points[i].first[axis] - before <= tolerance) points[i].first[axis] = before;
  }
}

}  // namespace

std::vector<Index> first_at_place(std::span<const Vec3> points, const Box& box, double tolerance) {
  const bool wraps = box.any_periodic();
  const Basis dual = wraps ? box.edges.dual() : Basis::identity();
  const Vec3 slack = tolerance * Vec3{norm(dual[0]), norm(dual[1]), norm(dual[2])};
  KeyedPoints keyed;
  keyed.reserve(points.size());
  for (const Vec3& point : points) {
    Vec3 key = wraps ? dual.project(point - box.origin) : point;
    for (Index axis = 0; axis < 3; ++axis) {
      if (box.periodic[axis]) key[axis] -= std::floor(key[axis] + slack[axis] / 2);
    }
    if (!is_finite(key)) key = point;
    keyed.emplace_back(std::array{key.x, key.y, key.z}, std::ssize(keyed));
  }
  for (Index axis = 0; axis < 3 && tolerance > 0; ++axis) snap_together(keyed, axis, slack[axis]);
  std::sort(keyed.begin(), keyed.end());
  std::vector<Index> first(keyed.size());
  for (std::size_t i = 0; i < keyed.size(); ++i) {
    const bool repeats = i > 0 && keyed[i].first == keyed[i - 1].first;
    first[keyed[i].second] = repeats ? first[keyed[i - 1].second] : keyed[i].second;
  }
  return first;
}

void merge_nodes(Network& network, std::vector<Index> first) {
  std::vector<Index> merged = std::move(first);
  const std::vector<Vec3> positions = std::exchange(network.positions, {});
  const std::vector<Index> lines = std::exchange(network.provenance.node_lines, {});
  network.tags.clear();
  network.constraints.clear();
  for (Index node = 0; node < std::ssize(merged); ++node) {
    if (merged[node] == node) {
      merged[node] = network.node_count();
      network.add_node({0, merged[node]}, positions[node], 0, lines[node]);
    } else {
      merged[node] = merged[merged[node]];
    }
  }
  std::vector<Index> arms(network.positions.size());
  for (Link& link : network.links) {
    for (Index& node : link) ++arms[node = merged[node]];
  }
  for (Index node = 0; node < network.node_count(); ++node) {
    if (arms[node] == 1) network.constraints[node] = kPinned;
  }
}

void join_ends(Network& network) {
  const Box box = network.joining_box();
  const double tolerance = box.any_periodic() ? 1e-9 * box.edges.longest_edge() : 0;
  merge_nodes(network, first_at_place(network.positions, box, tolerance));
}

}  // namespace ddforce::tools
