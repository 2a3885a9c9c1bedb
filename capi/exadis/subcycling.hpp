// Time steps with subcycling, after Sills, Aghaei and Cai (2016). It knows nothing of ExaDiS.
//
// The force is split into levels. Level 0 has each segment's own forces. The next ones have the
// pairs of segments up to each of some distances, and the last has all the rest. The last level
// takes one step, and the others then catch up in the shorter steps that each needs, the one that
// is farthest behind first. A step is Fehlberg's, under the force of that level alone.
//
// With a linear mobility the levels' velocities add, so each level moves the nodes in turn. A level
// may instead be *held*: its step then only tells how long its force can be taken as constant, and
// level 0 moves the nodes under that force too.
//
// A level touches only the nodes of its pairs, so the many short steps of close pairs are cheap.
#pragma once

#include "network_forces.hpp"

namespace ddforce::exadis {

/// What the host knows of how nodes move.
class Motion {
 public:
  Motion() = default;
  Motion(const Motion&) = delete;
  Motion& operator=(const Motion&) = delete;
  virtual ~Motion() = default;

  /// `positions` and `forces` have a row for every node; `velocities` has one for each of `nodes`.
  virtual void place(const std::vector<int64_t>& nodes, const std::vector<Vector>& positions) = 0;
  virtual void find_velocities(const std::vector<int64_t>& nodes, const std::vector<Vector>& forces,
                               std::vector<Vector>& velocities) = 0;
};

struct SubcyclingSettings {
  std::vector<double> radii;  ///< up to which each level but the last reaches
  double first_step = 0;
  double longest_step = 0;
  /// A node's error in a step must be below `largest_error`. Above `small_error` it must also be
  /// below `relative_error` of the distance moved.
  double largest_error = 0;
  double small_error = 1;
  double relative_error = 0.1;
  bool holds_last_level = true;
  bool holds_all_levels = false;  ///< as a mobility that is not linear needs
};

class Subcycling {
 public:
  struct Level {
    std::vector<Link> pairs;
    std::vector<int64_t> nodes;
    std::vector<Vector> held_forces;  ///< on those, if the level is held
    double next_step = 0;
    double time = 0;
    int steps = 0;  ///< within the last whole step
  };

  /// Throws std::invalid_argument if the settings make no sense.
  Subcycling(const NetworkForces& forces, SubcyclingSettings settings);

  /// Moves the nodes of the network that `forces` has, and returns the time that has passed.
  double advance(Motion& motion);
  std::vector<Level>& levels() { return levels_; }

 private:
  bool is_held(std::size_t level) const;
  std::vector<std::pair<Link, double>> pairs_within(double radius) const;
  void sort_pairs();
  void set_group(std::size_t level);
  void demote_pairs_of_failed_nodes(int attempt);

  void catch_up(double time);
  double step(std::size_t number, double longest);
  void find_velocities(std::size_t level, std::vector<Vector>& velocities);
  void move_to_stage(const Level& level, std::size_t stage, double step);
  bool is_accurate(const Level& level, double step);

  const NetworkForces& forces_;
  SubcyclingSettings settings_;
  std::vector<Level> levels_;
  Motion* motion_ = nullptr;

  // For every node.
  std::vector<Vector> positions_;
  std::vector<Vector> sums_;
  std::vector<char> has_failed_;
  // For each node of the level that is taking a step.
  std::vector<Vector> starts_;
  std::array<std::vector<Vector>, 6> stages_;  // the velocities
  std::vector<char> is_resting_;
};

}  // namespace ddforce::exadis
