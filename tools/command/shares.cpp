#include "tools/command/shares.hpp"

namespace ddforce::tools {
namespace {

Index first_row(Index rows, int rank, const Ranks& ranks) { return rows * rank / ranks.size(); }

/// `local` has an entry for every node of the network, which is -1 before and after.
Share cut_share(const Network& network, Index begin, Index end, std::vector<Index>& local) {
  Share share;
  share.box = network.box;
  share.links.assign(network.links.begin() + begin, network.links.begin() + end);
  share.burgers.assign(network.burgers.begin() + begin, network.burgers.begin() + end);
  for (Link& link : share.links) {
    for (Index& node : link) {
      if (local[node] < 0) {
        local[node] = std::ssize(share.nodes);
        share.nodes.push_back(node);
      }
      node = local[node];
    }
  }
  share.positions.reserve(share.nodes.size());
  for (const Index node : share.nodes) {
    share.positions.push_back(network.positions[node]);
    local[node] = -1;
  }
  return share;
}

}  // namespace

Share deal_network(const Ranks& ranks, const Network& network) {
  if (!ranks.is_root()) {
    const std::vector<Box> boxes = ranks.receive<Box>(0);
    return {boxes.empty() ? std::nullopt : std::optional(boxes.front()), ranks.receive<Index>(0),
            ranks.receive<Vec3>(0), ranks.receive<Link>(0), ranks.receive<Vec3>(0)};
  }
  std::vector<Index> local(network.node_count(), -1);
  const auto share_of = [&](int rank) {
    return cut_share(network, first_row(network.segment_count(), rank, ranks),
                     first_row(network.segment_count(), rank + 1, ranks), local);
  };
  for (int rank = 1; rank < ranks.size(); ++rank) {
    const Share share = share_of(rank);
    ranks.send(rank, share.box ? std::vector{*share.box} : std::vector<Box>());
    ranks.send(rank, share.nodes);
    ranks.send(rank, share.positions);
    ranks.send(rank, share.links);
    ranks.send(rank, share.burgers);
  }
  return share_of(0);
}

std::vector<Vec3> deal_points(const Ranks& ranks, const std::vector<Vec3>& points) {
  if (!ranks.is_root()) return ranks.receive<Vec3>(0);
  const auto share_of = [&](int rank) {
    return std::vector<Vec3>(points.begin() + first_row(std::ssize(points), rank, ranks),
                             points.begin() + first_row(std::ssize(points), rank + 1, ranks));
  };
  for (int rank = 1; rank < ranks.size(); ++rank) ranks.send(rank, share_of(rank));
  return share_of(0);
}

std::vector<Vec3> collect_forces(const Ranks& ranks, const Share& share,
                                 const std::vector<Vec3>& forces, Index node_count) {
  if (!ranks.is_root()) {
    ranks.send(0, share.nodes);
    ranks.send(0, forces);
    return {};
  }
  std::vector<Vec3> total(node_count);
  const auto add = [&total](const std::vector<Index>& nodes, const std::vector<Vec3>& part) {
    for (std::size_t i = 0; i < nodes.size(); ++i) total[nodes[i]] += part[i];
  };
  add(share.nodes, forces);
  for (int rank = 1; rank < ranks.size(); ++rank) {
    const std::vector<Index> nodes = ranks.receive<Index>(rank);
    add(nodes, ranks.receive<Vec3>(rank));
  }
  return total;
}

std::vector<double> collect_values(const Ranks& ranks, std::vector<double> values) {
  if (!ranks.is_root()) {
    ranks.send(0, values);
    return {};
  }
  for (int rank = 1; rank < ranks.size(); ++rank) {
    const std::vector<double> part = ranks.receive<double>(rank);
    values.insert(values.end(), part.begin(), part.end());
  }
  return values;
}

}  // namespace ddforce::tools
