// Recovers the nodes of a network that was given as separate segments.
#pragma once

#include "tools/network/network.hpp"

namespace ddforce::tools {

/// Merges nodes that lie at the same place, or in a periodic box at images of it to 1e-9 of the
/// box. Nodes keep the order of their first appearance and are tagged 0,0 onwards. A node with one
/// arm counts as pinned.
void join_ends(Network& network);

}  // namespace ddforce::tools
