// A frozen network, with the calls of a time step on plain vectors.
#pragma once

#include "tests/support/refusals.hpp"

namespace ddforce::tests {

constexpr double kStepTolerance = 1e-5;
constexpr double kMaxMove = 4;

/// The forces on the first ends of some segments, then those on their second ends.
using Ends = std::vector<Vec3>;

inline Ends operator+(Ends sum, const Ends& more) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += more.at(i);
  return sum;
}

inline Ends picked(const Ends& ends, const std::vector<Index>& rows) {
  Ends some;
  for (const Index half : {Index{0}, std::ssize(ends) / 2}) {
    for (const Index row : rows) some.push_back(ends[half + row]);
  }
  return some;
}

/// Calls a function of ddforce.h whose last two arguments are f1 and f2.
template <class Function, class... Arguments>
Ends ends_from(Context& context, Index count, Function function, Arguments... arguments) {
  Ends ends(2 * count);
  context.call(function, arguments..., reals(ends), reals(ends) + 3 * count);
  return ends;
}

inline Settings step_settings() {
  return material(kStepTolerance, {{"near_radius", "60"},
                                   {"max_move", text(kMaxMove)},
                                   {"core_energy", "2"},
                                   {"applied_stress", "0.01,0,-0.02,0.03,0,0.01"}});
}

inline Ends fresh_forces(const Network& network) {
  Evaluator fresh(step_settings(), network);
  return ends_from(fresh, network.segment_count(), ddf_segment_forces);
}

class Frozen : public Evaluator {
 public:
  explicit Frozen(const Network& network, const Settings& settings = step_settings())
      : Evaluator(settings, network), count_(network.segment_count()) {
    call(ddf_freeze);
  }

  void move(const Network& moved) { call(ddf_move_nodes, reals(moved.positions)); }
  Ends all() { return ends_from(*this, count_, ddf_segment_forces); }
  Ends part(int parts) {
    return ends_from(*this, count_, ddf_subset_forces, parts, count_, nullptr);
  }
  Ends subset(const std::vector<Index>& rows) {
    return ends_from(*this, std::ssize(rows), ddf_subset_forces, DDF_PART_ALL, std::ssize(rows),
                     rows.data());
  }

  /// The segments `rows` of another network are tried in place of `replaced`.
  Ends trial(const std::vector<Index>& replaced, const Network& other,
             const std::vector<Index>& rows) {
    std::vector<Vec3> p1;
    std::vector<Vec3> p2;
    std::vector<Vec3> burgers;
    for (const Index row : rows) {
      p1.push_back(other.positions[other.links[row][0]]);
      p2.push_back(other.positions[other.links[row][1]]);
      burgers.push_back(other.burgers[row]);
    }
    return ends_from(*this, std::ssize(rows), ddf_trial_forces, std::ssize(replaced),
                     replaced.data(), std::ssize(rows), reals(p1), reals(p2), reals(burgers));
  }

 private:
  Index count_;
};

/// Each node moved at random by less than `distance`.
inline Network shaken(Network network, double distance) {
  Dice dice(5);
  for (Vec3& position : network.positions) position += 0.57 * distance * dice.in_cube();
  return network;
}

}  // namespace ddforce::tests
