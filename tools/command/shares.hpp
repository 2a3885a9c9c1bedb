// Deals the root's input out to the ranks, and collects their results. The library balances the
// work by itself, so each rank simply gets a run of rows in input order.
#pragma once

#include <optional>
#include <vector>

#include "tools/command/ranks.hpp"
#include "tools/network/network.hpp"

namespace ddforce::tools {

/// Some segments, and just the nodes that they touch.
struct Share {
  std::optional<Box> box;
  std::vector<Index> nodes;  ///< Their numbers in the whole network.
  std::vector<Vec3> positions;
  std::vector<Link> links;
  std::vector<Vec3> burgers;
};

// The whole network, all points and the collected results are on the root alone.

Share deal_network(const Ranks& ranks, const Network& network);
std::vector<Vec3> deal_points(const Ranks& ranks, const std::vector<Vec3>& points);

/// A node that several ranks touch gets the sum of their forces, always in the same order.
std::vector<Vec3> collect_forces(const Ranks& ranks, const Share& share,
                                 const std::vector<Vec3>& forces, Index node_count);
std::vector<double> collect_values(const Ranks& ranks, std::vector<double> values);

}  // namespace ddforce::tools
