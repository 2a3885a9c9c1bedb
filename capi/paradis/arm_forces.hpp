// Elastic forces on the arms of a network whose nodes are shared out among domains. This half of
// the ParaDiS adapter knows nothing of ParaDiS, and needs only C++17.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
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
///
/// Forces on single nodes come from a frozen copy of the network, the "kept" one, together with
/// whatever has changed around the node since.
class ArmForces {
 public:
  /// `periods` are the sides of the context's rectangular box, with 0 for an open axis.
  explicit ArmForces(ddf_context* context, const Vector& periods = {})
      : context_(context), periods_(periods) {}

  /// Evaluates the network afresh, and forgets the kept one. Collective.
  std::vector<ArmForce> evaluate(const std::vector<Arm>& arms);

  /// Keeps the network for at_node, without computing anything yet. `foreign` are the arms nearby
  /// that have no end in this domain.
  void keep(std::vector<Arm> arms, std::vector<Arm> foreign = {});

  /// Freezes the kept network, unless that has been done. Collective.
  void freeze();

  /// The forces on one node's arms, with those changes to the frozen network that are connected to
  /// the node. The changes may reach any distance.
  std::vector<ArmForce> at_node(NodeTag node, const ArmsOfNode& arms_of) const;

  /// The forces on at least those of the present `arms` that are wanted. They come from the frozen
  /// network and all changes to it, if there is one and that is cheaper; else from evaluate. So
  /// this is for a lone domain, which sees every change and needs no other to evaluate.
  std::vector<ArmForce> update(const std::vector<Arm>& arms,
                               const std::function<bool(const Arm&)>& wanted);

 private:
  struct Changes {
    std::vector<Arm> added;
    std::size_t wanted = 0;  // forces are wanted on this many, from the first
    std::vector<std::int64_t> removed;
  };

  /// Where the node's kept arms are listed in kept_at_node_.
  auto kept_at(NodeTag node) const;
  Changes changes_around(NodeTag node, const ArmsOfNode& arms_of) const;
  std::optional<std::vector<ArmForce>> try_changes(const Changes& changes) const;
  ArmForce on_stray_arm(const Arm& arm, const Changes& changes) const;

  ddf_context* context_;
  Vector periods_;
  std::vector<Arm> kept_;
  std::vector<Arm> foreign_;
  bool is_frozen_ = false;
  double max_move_ = 0;
  std::vector<std::pair<NodeTag, std::int64_t>> kept_at_node_;  // sorted
};

}  // namespace ddforce::paradis
