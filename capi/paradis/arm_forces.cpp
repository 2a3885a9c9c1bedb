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

/// a + factor b
Vector plus(const Vector& a, double factor, const Vector& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

double length(const Vector& v) { return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

/// From `from` to the nearest periodic image of `to`.
Vector offset(const Vector& from, const Vector& to, const Vector& periods) {
  Vector result = plus(to, -1, from);
  for (int c = 0; c < 3; ++c) {
    if (periods[c] > 0) result[c] -= periods[c] * std::rint(result[c] / periods[c]);
  }
  return result;
}

Vector middle(const Arm& arm, const Vector& periods) {
  return plus(arm.p1, 0.5, offset(arm.p1, arm.p2, periods));
}

bool same_ends(const Arm& a, const Arm& b) { return a.from == b.from && a.to == b.to; }

bool unchanged(const Arm& a, const Arm& b) {
  // The two nodes of an arm each store its Burgers vector, and may have rounded it differently.
  constexpr double kRounding = 1e-6;
  const double gap = length(plus(a.burgers, -1, b.burgers));
  return same_ends(a, b) && a.p1 == b.p1 && a.p2 == b.p2 && gap < kRounding;
}

/// Arms as the library's arrays, and room for their forces.
struct Rows {
  std::vector<double> p1, p2, burgers, f1, f2;

  /// Holds `arms`, each with this domain's share of its Burgers vector.
  explicit Rows(const std::vector<Arm>& arms) {
    for (auto* column : {&p1, &p2, &burgers}) column->reserve(3 * arms.size());
    for (const Arm& arm : arms) add(arm, share(arm));
  }

  void add(const Arm& arm, double weight) {
    for (int c = 0; c < 3; ++c) {
      p1.push_back(arm.p1[c]);
      p2.push_back(arm.p2[c]);
      burgers.push_back(weight * arm.burgers[c]);
    }
  }

  std::int64_t count() const { return static_cast<std::int64_t>(p1.size() / 3); }

  void set_as_network(ddf_context* context) const {
    check(context, ddf_set_segments(context, count(), p1.data(), p2.data(), burgers.data()));
  }

  void evaluate(ddf_context* context) {
    set_as_network(context);
    f1.resize(p1.size());
    f2.resize(p1.size());
    check(context, ddf_segment_forces(context, f1.data(), f2.data()));
  }

  ddf_status try_in_place_of(ddf_context* context, const std::vector<std::int64_t>& replaced) {
    f1.resize(p1.size());
    f2.resize(p1.size());
    return ddf_trial_forces(context, static_cast<std::int64_t>(replaced.size()), replaced.data(),
                            count(), p1.data(), p2.data(), burgers.data(), f1.data(), f2.data());
  }

  /// The whole forces on the first `wanted` of the arms that the rows were made from.
  std::vector<ArmForce> forces_on(const std::vector<Arm>& arms, std::size_t wanted) const {
    std::vector<ArmForce> forces;
    forces.reserve(wanted);
    for (std::size_t i = 0; i < wanted; ++i) {
      const double whole = 1 / share(arms[i]);
      forces.push_back({arms[i], scaled(&f1[3 * i], whole), scaled(&f2[3 * i], whole)});
    }
    return forces;
  }
};

/// The force on `target` from `sources` alone, summed pair by pair.
ArmForce force_from(ddf_context* context, const std::vector<Arm>& sources, const Arm& target) {
  std::vector<double> points, burgers, forces(12 * sources.size());
  for (const Arm& source : sources) {
    for (const Vector& end : {target.p1, target.p2, source.p1, source.p2}) {
      points.insert(points.end(), end.begin(), end.end());
    }
    for (const Vector& b : {target.burgers, source.burgers}) {
      burgers.insert(burgers.end(), b.begin(), b.end());
    }
  }
  check(context, ddf_pair_forces(context, static_cast<std::int64_t>(sources.size()), points.data(),
                                 burgers.data(), forces.data()));
  ArmForce sum{target, {}, {}};
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (int c = 0; c < 3; ++c) {
      sum.f1[c] += forces[12 * i + c];
      sum.f2[c] += forces[12 * i + 3 + c];
    }
  }
  return sum;
}

}  // namespace

void check(const ddf_context* context, ddf_status status) {
  if (status != DDF_OK) throw std::runtime_error(ddf_message(context));
}

std::vector<ArmForce> ArmForces::evaluate(const std::vector<Arm>& arms) {
  keep({});
  Rows rows(arms);
  rows.evaluate(context_);
  return rows.forces_on(arms, arms.size());
}

void ArmForces::keep(std::vector<Arm> arms, std::vector<Arm> foreign) {
  kept_ = std::move(arms);
  foreign_ = std::move(foreign);
  is_frozen_ = false;
}

void ArmForces::freeze() {
  if (is_frozen_) return;
  Rows(kept_).set_as_network(context_);
  check(context_, ddf_freeze(context_));
  check(context_, ddf_get_real(context_, "chosen.max_move", &max_move_));
  kept_at_node_.clear();
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    kept_at_node_.emplace_back(kept_[i].from, i);
    kept_at_node_.emplace_back(kept_[i].to, i);
  }
  std::sort(kept_at_node_.begin(), kept_at_node_.end());
  is_frozen_ = true;
}

auto ArmForces::kept_at(NodeTag node) const {
  return std::equal_range(kept_at_node_.begin(), kept_at_node_.end(),
                          std::pair{node, std::int64_t{}},
                          [](const auto& a, const auto& b) { return a.first < b.first; });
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
    const auto [first, last] = kept_at(tag);
    if (tag == node) changes.wanted = now.size();
    for (const Arm& arm : now) {
      const auto was = [&](const auto& entry) { return unchanged(arm, kept_[entry.second]); };
      if (follow(arm, std::any_of(first, last, was))) changes.added.push_back(arm);
    }
    for (auto entry = first; entry != last; ++entry) {
      const Arm& old = kept_[entry->second];
      const auto is = [&](const Arm& arm) { return unchanged(arm, old); };
      if (follow(old, std::any_of(now.begin(), now.end(), is))) {
        changes.removed.push_back(entry->second);
      }
    }
  }
  return changes;
}

/// Nothing if an added arm is too far from the frozen ones to borrow their far stress.
std::optional<std::vector<ArmForce>> ArmForces::try_changes(const Changes& changes) const {
  Rows rows(changes.added);
  // What another domain passed of an arm cannot be replaced from here, but it can be cancelled.
  for (const Arm& arm : changes.added) {
    if (share(arm) < 1) rows.add(arm, 1 - share(arm));
  }
  for (const std::int64_t index : changes.removed) {
    const Arm& arm = kept_[index];
    if (share(arm) < 1) rows.add(arm, share(arm) - 1);
  }
  const ddf_status status = rows.try_in_place_of(context_, changes.removed);
  if (status == DDF_MOVED_TOO_FAR) return std::nullopt;
  check(context_, status);
  return rows.forces_on(changes.added, changes.wanted);
}

// Freezing again would need every domain, and they do not make their trials together. So this does
// by hand what a trial does, with a neighbourhood as wide as the stray needs. The arms in that
// neighbourhood act pair by pair. The stress of all the rest varies slowly, and is taken from the
// nearest place that the frozen network covers: a tiny copy of the arm is tried there as a probe,
// and the neighbourhood's part of its force is subtracted.
ArmForce ArmForces::on_stray_arm(const Arm& arm, const Changes& changes) const {
  constexpr double kWidthPerDistance = 10;  // the rest's stress then varies by about a tenth
  constexpr double kProbeStrength = 1e-6;   // so weak that it exerts no force on itself

  const Vector line = offset(arm.p1, arm.p2, periods_);
  if (length(line) == 0) return {arm, {}, {}};
  if (kept_.empty()) throw std::runtime_error("a trial came in a domain that had no arms");
  const Vector centre = middle(arm, periods_);
  const auto distance = [&](const Arm& other) {
    return length(offset(centre, middle(other, periods_), periods_));
  };
  const Arm& nearest =
      *std::min_element(kept_.begin(), kept_.end(),
                        [&](const Arm& a, const Arm& b) { return distance(a) < distance(b); });
  const double width = kWidthPerDistance * (distance(nearest) + length(line) / 2);

  std::vector<Arm> before, now = changes.added;
  const std::set<std::int64_t> removed(changes.removed.begin(), changes.removed.end());
  for (std::size_t i = 0; i < kept_.size() + foreign_.size(); ++i) {
    const Arm& other = i < kept_.size() ? kept_[i] : foreign_[i - kept_.size()];
    const bool is_removed = removed.count(static_cast<std::int64_t>(i)) > 0;
    if (!is_removed && distance(other) > width) continue;
    before.push_back(other);
    if (!is_removed) now.push_back(other);
  }

  const double shrinkage = std::min(1.0, max_move_ / (2 * length(line)));
  const Vector place = middle(nearest, periods_);
  const Arm probe{{},
                  {},
                  plus(place, -shrinkage / 2, line),
                  plus(place, shrinkage / 2, line),
                  scaled(arm.burgers.data(), kProbeStrength)};
  Rows rows({probe});
  check(context_, rows.try_in_place_of(context_, {}));
  const ArmForce from_all = rows.forces_on({probe}, 1)[0];
  const ArmForce from_neighbours = force_from(context_, before, probe);
  const Vector from_rest =
      plus(plus(from_all.f1, 1, from_all.f2), -1, plus(from_neighbours.f1, 1, from_neighbours.f2));

  ArmForce force = force_from(context_, now, arm);
  const double to_each_end = 0.5 / (kProbeStrength * shrinkage);
  force.f1 = plus(force.f1, to_each_end, from_rest);
  force.f2 = plus(force.f2, to_each_end, from_rest);
  return force;
}

std::vector<ArmForce> ArmForces::at_node(NodeTag node, const ArmsOfNode& arms_of) const {
  if (!is_frozen_) throw std::runtime_error("a trial came while the network was not frozen");
  const Changes changes = changes_around(node, arms_of);
  if (auto forces = try_changes(changes)) return std::move(*forces);
  std::vector<ArmForce> forces;
  forces.reserve(changes.wanted);
  for (std::size_t i = 0; i < changes.wanted; ++i) {
    forces.push_back(on_stray_arm(changes.added[i], changes));
  }
  return forces;
}

std::vector<ArmForce> ArmForces::update(const std::vector<Arm>& arms,
                                        const std::function<bool(const Arm&)>& wanted) {
  if (!is_frozen_) return evaluate(arms);
  Changes changes;
  std::vector<bool> stays(kept_.size());
  for (const Arm& arm : arms) {
    const auto [first, last] = kept_at(arm.from);
    const auto same = std::find_if(
        first, last, [&](const auto& entry) { return unchanged(arm, kept_[entry.second]); });
    if (same == last || wanted(arm)) {
      changes.added.push_back(arm);
    } else {
      stays[same->second] = true;
    }
  }
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    if (!stays[i]) changes.removed.push_back(static_cast<std::int64_t>(i));
  }
  changes.wanted = changes.added.size();

  // In a trial each added arm meets every added and every removed one. An evaluation costs about as
  // much as this many such pairs for each of its arms.
  constexpr std::size_t kPairsPerArm = 30;
  const std::size_t pairs = changes.added.size() * (changes.added.size() + changes.removed.size());
  if (pairs <= kPairsPerArm * arms.size()) {
    if (auto forces = try_changes(changes)) return std::move(*forces);
  }
  return evaluate(arms);
}

}  // namespace ddforce::paradis
