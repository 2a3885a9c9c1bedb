#include "arm_forces.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

namespace ddforce::paradis {
namespace {

/// The part of an arm's Burgers vector that this domain passes.
double share(const Arm& arm) { return arm.from.first == arm.to.first ? 1.0 : 0.5; }

Vector scaled(const double* v, double factor) {
  return {factor * v[0], factor * v[1], factor * v[2]};
}

bool same_ends(const Arm& a, const Arm& b) { return a.from == b.from && a.to == b.to; }

bool unchanged(const Arm& a, const Arm& b) {
  // The two nodes of an arm each store its Burgers vector, and may have rounded it differently.
  constexpr double kRounding = 1e-6;
  const double gap = std::hypot(a.burgers[0] - b.burgers[0], a.burgers[1] - b.burgers[1],
                                a.burgers[2] - b.burgers[2]);
  return same_ends(a, b) && a.p1 == b.p1 && a.p2 == b.p2 && gap < kRounding;
}

/// Arms as the library's arrays.
struct Rows {
  std::vector<double> p1, p2, burgers, f1, f2;

  void add(const Arm& arm, double weight) {
    const Vector b = scaled(arm.burgers.data(), weight);
    p1.insert(p1.end(), arm.p1.begin(), arm.p1.end());
    p2.insert(p2.end(), arm.p2.begin(), arm.p2.end());
    burgers.insert(burgers.end(), b.begin(), b.end());
    f1.resize(p1.size());
    f2.resize(p1.size());
  }

  std::int64_t count() const { return static_cast<std::int64_t>(p1.size() / 3); }

  /// For the arms that were added first, each with its share.
  std::vector<ArmForce> forces_on(const std::vector<Arm>& arms) const {
    std::vector<ArmForce> forces;
    forces.reserve(arms.size());
    for (std::size_t i = 0; i < arms.size(); ++i) {
      const double whole = 1 / share(arms[i]);
      forces.push_back({arms[i], scaled(&f1[3 * i], whole), scaled(&f2[3 * i], whole)});
    }
    return forces;
  }
};

Rows set_arms(ddf_context* context, const std::vector<Arm>& arms) {
  Rows rows;
  for (const Arm& arm : arms) rows.add(arm, share(arm));
  check(context, ddf_set_segments(context, rows.count(), rows.p1.data(), rows.p2.data(),
                                  rows.burgers.data()));
  return rows;
}

}  // namespace

void check(const ddf_context* context, ddf_status status) {
  if (status != DDF_OK) throw std::runtime_error(ddf_message(context));
}

std::vector<ArmForce> ArmForces::evaluate(const std::vector<Arm>& arms) {
  Rows rows = set_arms(context_, arms);
  check(context_, ddf_segment_forces(context_, rows.f1.data(), rows.f2.data()));
  return rows.forces_on(arms);
}

void ArmForces::freeze(std::vector<Arm> arms) {
  set_arms(context_, arms);
  check(context_, ddf_freeze(context_));
  frozen_ = std::move(arms);
  frozen_at_node_.clear();
  for (std::size_t i = 0; i < frozen_.size(); ++i) {
    frozen_at_node_.emplace(frozen_[i].from, i);
    frozen_at_node_.emplace(frozen_[i].to, i);
  }
}

// Walks outwards along arms that differ between then and now. The lines that it adds and those that
// it removes end at the same nodes, so the network stays closed.
ArmForces::Changes ArmForces::changes_around(NodeTag node, const ArmsOfNode& arms_of) const {
  Changes changes;
  std::set<NodeTag> visited;
  std::vector<NodeTag> waiting{node};
  while (!waiting.empty()) {
    const NodeTag tag = waiting.back();
    waiting.pop_back();
    if (!visited.insert(tag).second) continue;
    // Says whether to list an arm, which is done at the end that is visited first.
    const auto follow = [&](const Arm& arm, bool kept) {
      const NodeTag other = arm.from == tag ? arm.to : arm.from;
      if (!kept) waiting.push_back(other);
      return (!kept || tag == node) && visited.count(other) == 0;
    };
    const std::vector<Arm> now = arms_of(tag);
    const auto [first, last] = frozen_at_node_.equal_range(tag);
    for (const Arm& arm : now) {
      const auto was = [&](const auto& entry) { return unchanged(arm, frozen_[entry.second]); };
      if (follow(arm, std::any_of(first, last, was))) changes.added.push_back(arm);
    }
    for (auto entry = first; entry != last; ++entry) {
      const Arm& old = frozen_[entry->second];
      const auto is = [&](const Arm& arm) { return unchanged(arm, old); };
      if (follow(old, std::any_of(now.begin(), now.end(), is))) {
        changes.removed.push_back(entry->second);
      }
    }
  }
  return changes;
}

std::optional<std::vector<ArmForce>> ArmForces::at_node(NodeTag node,
                                                        const ArmsOfNode& arms_of) const {
  const Changes changes = changes_around(node, arms_of);
  Rows rows;
  for (const Arm& arm : changes.added) rows.add(arm, share(arm));
  // What another domain passed of an arm cannot be replaced from here, but it can be cancelled.
  for (const Arm& arm : changes.added) {
    if (share(arm) < 1) rows.add(arm, 1 - share(arm));
  }
  for (const std::int64_t index : changes.removed) {
    const Arm& arm = frozen_[index];
    if (share(arm) < 1) rows.add(arm, share(arm) - 1);
  }
  const ddf_status status =
      ddf_trial_forces(context_, static_cast<std::int64_t>(changes.removed.size()),
                       changes.removed.data(), rows.count(), rows.p1.data(), rows.p2.data(),
                       rows.burgers.data(), rows.f1.data(), rows.f2.data());
  if (status == DDF_MOVED_TOO_FAR) return std::nullopt;
  check(context_, status);
  return rows.forces_on(arms_of(node));
}

}  // namespace ddforce::paradis
