// Elastic forces on the arms of a network whose nodes are shared out among domains. This half of
// the ParaDiS adapter knows nothing of ParaDiS, and needs only C++17.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "ddforce.h"

namespace ddforce::paradis {

using Vector = std::array<double, 3>;

/// A node's domain, and its index there.
using NodeTag = std::pair<int, int>;

/// A segment, from the lower tag to the higher.
struct Arm {
  NodeTag from;
  NodeTag to;
  Vector p1;
  Vector p2;
  Vector burgers;
};

struct ArmForce {
  Arm arm;
  Vector f1;
  Vector f2;
};

/// The present arms of a node that have an end in this domain; none if the node is gone.
using ArmsOfNode = std::function<std::vector<Arm>(NodeTag)>;

/// Throws std::runtime_error with the context's message, unless the status is DDF_OK.
void check(const ddf_context* context, ddf_status status);

/// Each domain gives every arm that has an end in it, so an arm between two domains comes from
/// both. Each then passes half its Burgers vector, and no force needs to be sent to a neighbour.
class ArmForces {
 public:
  explicit ArmForces(ddf_context* context) : context_(context) {}

  /// Evaluates the network afresh. Collective.
  std::vector<ArmForce> evaluate(const std::vector<Arm>& arms);

  /// Keeps the network for at_node. Collective.
  void freeze(std::vector<Arm> arms);

  /// The forces on one node's arms, with the changes since freeze that are connected to the node.
  /// Nothing if they reach farther than the option "max_move".
  std::optional<std::vector<ArmForce>> at_node(NodeTag node, const ArmsOfNode& arms_of) const;

 private:
  struct Changes {
    std::vector<Arm> added;  // the node's own arms come first
    std::vector<std::int64_t> removed;
  };

  Changes changes_around(NodeTag node, const ArmsOfNode& arms_of) const;

  ddf_context* context_;
  std::vector<Arm> frozen_;
  std::multimap<NodeTag, std::int64_t> frozen_at_node_;
};

}  // namespace ddforce::paradis
