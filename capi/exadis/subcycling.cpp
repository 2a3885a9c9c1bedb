#include "subcycling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace ddforce::exadis {
namespace {

using Weights = std::array<double, 6>;

/// Fehlberg's method: the weights of the stages before each one, and last those of order five.
constexpr std::array<Weights, 7> kWeights{
    {{},
     {1.0 / 4},
     {3.0 / 32, 9.0 / 32},
     {1932.0 / 2197, -7200.0 / 2197, 7296.0 / 2197},
     {439.0 / 216, -8, 3680.0 / 513, -845.0 / 4104},
     {-8.0 / 27, 2, -3544.0 / 2565, 1859.0 / 4104, -11.0 / 40},
     {16.0 / 135, 0, 6656.0 / 12825, 28561.0 / 56430, -9.0 / 50, 2.0 / 55}}};
constexpr Weights kOrderFour{25.0 / 216, 0, 1408.0 / 2565, 2197.0 / 4104, -1.0 / 5, 0};

/// A step that succeeds at once grows by this factor; one that fails is halved.
constexpr double kGrowth = 1.2;
constexpr int kMostHalvings = 60;
/// After so many steps in a row on one level, a node that turns back is oscillating about its
/// equilibrium. It then rests until another level has had a turn.
constexpr int kStepsBeforeResting = 4;
/// So often in a step, the nodes that make the last level fail lose their nearest pairs in it.
constexpr int kDemotions = 3;

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

void add(Vector& sum, double weight, const Vector& term) {
  for (std::size_t axis = 0; axis < 3; ++axis) sum[axis] += weight * term[axis];
}

std::size_t row(int64_t number) { return static_cast<std::size_t>(number); }

bool share_a_node(const Link& a, const Link& b) {
  return a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1];
}

/// The pairs of different segments that share a node.
std::vector<Link> hinges_of(const Network& network) {
  std::vector<std::vector<int64_t>> arms(network.positions.size());
  std::vector<Link> hinges;
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    for (const int64_t node : network.links[i]) {
      for (const int64_t earlier : arms[row(node)])
        hinges.push_back({earlier, static_cast<int64_t>(i)});
      arms[row(node)].push_back(static_cast<int64_t>(i));
    }
  }
  std::sort(hinges.begin(), hinges.end());
  hinges.erase(std::unique(hinges.begin(), hinges.end()), hinges.end());
  return hinges;
}

}  // namespace

Subcycling::Subcycling(const NetworkForces& forces, SubcyclingSettings settings)
    : forces_(forces), settings_(std::move(settings)), levels_(settings_.radii.size() + 1) {
  const std::vector<double>& radii = settings_.radii;
  if (radii.empty() || !(radii[0] >= 0) || !std::is_sorted(radii.begin(), radii.end()))
    throw std::invalid_argument("ddforce: subcycling needs radii that rise from 0 or more");
  if (!(settings_.longest_step > 0 && settings_.largest_error > 0))
    throw std::invalid_argument("ddforce: subcycling needs a positive longest step and tolerance");
  for (Level& level : levels_)
    level.next_step = settings_.first_step > 0 ? settings_.first_step : settings_.longest_step;
}

bool Subcycling::is_held(std::size_t level) const {
  return level > 0 && (settings_.holds_all_levels ||
                       (settings_.holds_last_level && level + 1 == levels_.size()));
}

// ---- Which pairs are in which level ----

std::vector<std::pair<Link, double>> Subcycling::pairs_within(double radius) const {
  std::vector<Link> pairs;
  std::vector<double> distances;
  constexpr int64_t kUsualPairsOfSegment = 16;
  int64_t count = kUsualPairsOfSegment * static_cast<int64_t>(forces_.network().links.size());
  while (row(count) > pairs.size()) {
    pairs.resize(row(count));
    distances.resize(row(count));
    forces_.check(
        ddf_find_pairs(forces_.context(), radius, count, numbers(pairs), distances.data(), &count));
  }
  std::vector<std::pair<Link, double>> found(row(count));
  for (std::size_t k = 0; k < found.size(); ++k) found[k] = {pairs[k], distances[k]};
  return found;
}

// A hinge's force nearly cancels the self forces of its arms, so it cannot be held while they move.
void Subcycling::sort_pairs() {
  const Network& network = forces_.network();
  const std::vector<double>& radii = settings_.radii;
  for (Level& level : levels_) level.pairs.clear();
  if (settings_.holds_all_levels) levels_[0].pairs = hinges_of(network);
  for (const auto& [pair, distance] : pairs_within(radii.back())) {
    if (settings_.holds_all_levels && pair[0] != pair[1] &&
        share_a_node(network.links[row(pair[0])], network.links[row(pair[1])]))
      continue;
    const auto level = std::lower_bound(radii.begin(), radii.end() - 1, distance) - radii.begin();
    levels_[row(level)].pairs.push_back(pair);
  }
  forces_.check(ddf_group_by_distance(forces_.context(), 0, nullptr));
  for (std::size_t level = 0; level < radii.size(); ++level) set_group(level);
  levels_.back().nodes.resize(network.positions.size());
  std::iota(levels_.back().nodes.begin(), levels_.back().nodes.end(), 0);
}

void Subcycling::set_group(std::size_t level) {
  std::vector<int64_t>& nodes = levels_[level].nodes;
  const std::vector<Link>& pairs = levels_[level].pairs;
  const auto group = static_cast<int64_t>(level);
  forces_.check(
      ddf_set_group(forces_.context(), group, static_cast<int64_t>(pairs.size()), numbers(pairs)));
  nodes.resize(positions_.size());
  auto count = static_cast<int64_t>(nodes.size());
  forces_.check(ddf_group_nodes(forces_.context(), group, count, nodes.data(), &count));
  nodes.resize(row(count));
}

// Otherwise a few nodes would set the length of the whole step.
void Subcycling::demote_pairs_of_failed_nodes(int attempt) {
  const Network& network = forces_.network();
  const auto has_failed = [&](int64_t segment) {
    const Link& nodes = network.links[row(segment)];
    return has_failed_[row(nodes[0])] != 0 || has_failed_[row(nodes[1])] != 0;
  };
  double radius = (attempt + 2) * settings_.radii.back();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Vector& edge = network.edges[axis];
    if (network.periodic[axis] != 0) radius = std::min(radius, std::sqrt(dot(edge, edge)) / 2);
  }
  const std::size_t level = levels_.size() - 2;
  std::vector<Link>& pairs = levels_[level].pairs;
  for (const auto& [pair, distance] : pairs_within(radius)) {
    const bool is_hinge = share_a_node(network.links[row(pair[0])], network.links[row(pair[1])]);
    if (distance > settings_.radii.back() && !(is_hinge && settings_.holds_all_levels) &&
        (has_failed(pair[0]) || has_failed(pair[1])))
      pairs.push_back(pair);
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  set_group(level);
}

// ---- One step of one level ----

void Subcycling::find_velocities(std::size_t level, std::vector<Vector>& velocities) {
  const std::vector<int64_t>& nodes = levels_[level].nodes;
  for (const int64_t node : nodes) sums_[row(node)] = {};
  const int64_t group =
      level + 1 == levels_.size() ? int64_t{DDF_GROUP_REST} : static_cast<int64_t>(level);
  forces_.check(
      ddf_add_group_forces(forces_.context(), group, numbers(positions_), numbers(sums_)));
  for (std::size_t other = 1; level == 0 && other < levels_.size(); ++other) {
    const Level& held = levels_[other];
    for (std::size_t k = 0; k < held.held_forces.size(); ++k)
      add(sums_[row(held.nodes[k])], 1, held.held_forces[k]);
  }
  velocities.resize(nodes.size());
  motion_->find_velocities(nodes, sums_, velocities);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (is_resting_[k] != 0) velocities[k] = {};
  }
}

// Stage 0 is the start of the step, and stage 6 its end.
void Subcycling::move_to_stage(const Level& level, std::size_t stage, double step) {
  for (std::size_t k = 0; k < level.nodes.size(); ++k) {
    Vector position = starts_[k];
    for (std::size_t s = 0; s < stage; ++s) add(position, step * kWeights[stage][s], stages_[s][k]);
    positions_[row(level.nodes[k])] = position;
  }
  motion_->place(level.nodes, positions_);
}

bool Subcycling::is_accurate(const Level& level, double step) {
  bool all_are = true;
  for (std::size_t k = 0; k < level.nodes.size(); ++k) {
    Vector move{};
    Vector miss{};
    for (std::size_t s = 0; s < stages_.size(); ++s) {
      add(move, step * kWeights[6][s], stages_[s][k]);
      add(miss, step * (kWeights[6][s] - kOrderFour[s]), stages_[s][k]);
    }
    const double error = std::sqrt(dot(miss, miss));
    const double allowed =
        std::max(settings_.small_error, settings_.relative_error * std::sqrt(dot(move, move)));
    const bool is = error <= std::min(allowed, settings_.largest_error);
    has_failed_[row(level.nodes[k])] = static_cast<char>(!is);
    all_are = all_are && is;
  }
  return all_are;
}

double Subcycling::step(std::size_t number, double longest) {
  Level& level = levels_[number];
  starts_.clear();
  for (const int64_t node : level.nodes) starts_.push_back(positions_[row(node)]);
  const auto begin = [&] {
    find_velocities(number, stages_[0]);
    if (!is_held(number)) return;
    level.held_forces.clear();
    for (const int64_t node : level.nodes) level.held_forces.push_back(sums_[row(node)]);
  };
  begin();
  double length = std::min(level.next_step, longest);
  for (int attempt = 0; attempt < kMostHalvings; ++attempt, length /= 2) {
    for (std::size_t stage = 1; stage < stages_.size(); ++stage) {
      move_to_stage(level, stage, length);
      find_velocities(number, stages_[stage]);
    }
    if (is_accurate(level, length)) {
      move_to_stage(level, is_held(number) ? 0 : 6, length);
      ++level.steps;
      // A step that was cut short to end on time says nothing against the usual one.
      level.next_step = attempt > 0 ? length : std::max(level.next_step, kGrowth * length);
      level.next_step = std::min(level.next_step, settings_.longest_step);
      return length;
    }
    if (number + 1 == levels_.size() && attempt < kDemotions) {
      demote_pairs_of_failed_nodes(attempt);
      move_to_stage(level, 0, length);
      begin();
    }
  }
  throw std::runtime_error("ddforce: no time step is short enough for level " +
                           std::to_string(number) + " of the subcycling");
}

// ---- A whole step ----

void Subcycling::catch_up(double time) {
  const auto subcycled = levels_.rbegin() + 1;
  for (auto level = subcycled; level != levels_.rend(); ++level)
    level->time = level->nodes.empty() ? time : 0;
  const Level* last = nullptr;
  for (int in_a_row = 0;; ++in_a_row) {
    const auto behind = std::min_element(
        subcycled, levels_.rend(), [](const Level& a, const Level& b) { return a.time < b.time; });
    if (behind->time >= time) return;
    if (&*behind != last) {
      is_resting_.assign(behind->nodes.size(), 0);
      in_a_row = 0;
    }
    last = &*behind;
    const double left = time - behind->time;
    const double length = step(row(levels_.rend() - behind - 1), left);
    behind->time = length < left ? behind->time + length : time;
    for (std::size_t k = 0; in_a_row >= kStepsBeforeResting && k < is_resting_.size(); ++k) {
      if (dot(stages_[0][k], stages_[5][k]) < 0) is_resting_[k] = 1;
    }
  }
}

double Subcycling::advance(Motion& motion) {
  motion_ = &motion;
  positions_ = forces_.network().positions;
  sums_.assign(positions_.size(), {});
  has_failed_.assign(positions_.size(), 0);
  is_resting_.assign(positions_.size(), 0);
  for (Level& level : levels_) {
    level.steps = 0;
    level.held_forces.clear();
  }
  sort_pairs();
  const double time = step(levels_.size() - 1, settings_.longest_step);
  catch_up(time);

  // The host is left with the velocities of level 0, which moves every node.
  is_resting_.assign(levels_[0].nodes.size(), 0);
  find_velocities(0, stages_[0]);
  return time;
}

}  // namespace ddforce::exadis
