// Recovers the nodes of a network that was given as separate segments or lines.
#pragma once

#include <span>

#include "tools/network/network.hpp"

namespace ddforce::tools {

/// For each point, the first one at its place. Places may differ by the periods of the box, and by
/// `tolerance` along each axis.
std::vector<Index> first_at_place(std::span<const Vec3> points, const Box& box, double tolerance);

/// Merges each node into the one that `first` names, which is itself or an earlier one. Nodes keep
/// the order of their first appearance and are tagged 0,0 onwards. One with one arm counts as
/// pinned.
void merge_nodes(Network& network, std::vector<Index> first);

/// Merges nodes that lie at the same place. In a periodic box that holds to 1e-9 of the box, and
/// for images too unless the segments are taken as written.
void join_ends(Network& network);

}  // namespace ddforce::tools
