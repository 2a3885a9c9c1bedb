#include "tools/network/join_ends.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ddforce::tools {
namespace {

using PlaceKey = std::array<double, 3>;

/// For each node, a key that is equal for nodes at the same place.
std::vector<std::pair<PlaceKey, Index>> place_keys(const Network& network) {
  constexpr double kSteps = 1 << 30;
  const Box box = bounds(network);
  const Basis dual = box.any_periodic() ? box.edges.dual() : Basis{};
  std::vector<std::pair<PlaceKey, Index>> keys;
  keys.reserve(network.positions.size());
  for (Index node = 0; node < network.node_count(); ++node) {
    Vec3 key = network.positions[node];
    if (box.any_periodic()) {
      Vec3 steps = kSteps * dual.project(key - box.origin);
      for (Index axis = 0; axis < 3; ++axis) {
        steps[axis] = std::round(steps[axis]);
        if (box.periodic[axis]) steps[axis] -= kSteps * std::floor(steps[axis] / kSteps);
      }
      if (is_finite(steps)) key = steps;
    }
    keys.emplace_back(PlaceKey{key.x, key.y, key.z}, node);
  }
  return keys;
}

/// For each node, the first node at its place.
std::vector<Index> first_at_place(const Network& network) {
  auto keys = place_keys(network);
  std::sort(keys.begin(), keys.end());
  std::vector<Index> first(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool repeats = i > 0 && keys[i].first == keys[i - 1].first;
    first[keys[i].second] = repeats ? first[keys[i - 1].second] : keys[i].second;
  }
  return first;
}

}  // namespace

void join_ends(Network& network) {
  std::vector<Index> merged = first_at_place(network);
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

}  // namespace ddforce::tools
