#include "tools/network/generate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <string_view>

#include "core/base/error.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

/// The standard fixes the engine's output but not that of its distributions, so these are our own.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  Index below(Index count) { return static_cast<Index>(engine_() % count); }
  Vec3 in_cube() { return {between(-1, 1), between(-1, 1), between(-1, 1)}; }
  Vec3 in_ball() {
    Vec3 v = in_cube();
    while (norm_squared(v) > 1 || norm_squared(v) < 1e-6) v = in_cube();
    return v;
  }
  Vec3 burgers() {
    const auto component = [this] { return (below(2) == 0 ? 1 : -1) / std::numbers::sqrt3; };
    return {component(), component(), component()};
  }

 private:
  std::mt19937_64 engine_;
};

/// Adds closed lines to a network until it has the segments asked for.
class Builder {
 public:
  Builder(const Box& box, Index segments, std::uint64_t seed)
      : box_(box), dual_(box.edges.dual()), segments_(segments), dice_(seed) {
    network_.box = box;
  }

  Network take() { return std::move(network_); }

  void single_loop() {
    const std::array<Vec3, 3> corners{Vec3{0.5625, 0.59375, 0.6}, Vec3{0.65625, 0.5625, 0.625},
                                      Vec3{0.65625, 0.65625, 0.65}};
    add_closed_line(segments_, Vec3{1, 1, 1} / std::numbers::sqrt3, [&](Index i) {
      // Each side gets a third of the nodes, starting with its corner.
      const auto first_of = [this](Index side) { return (side * segments_ + 2) / 3; };
      const Index side = 3 * i / segments_;
      const double along = static_cast<double>(i - first_of(side)) /
                           static_cast<double>(first_of(side + 1) - first_of(side));
      return at(corners[side] + along * (corners[(side + 1) % 3] - corners[side]));
    });
  }

  void loops() {
    const double largest = std::min(1.4 * spacing(), 0.2 * width());
    while (remaining() > 0) add_scattered_loop(14, dice_.between(0.25, 1) * largest);
  }

  void cluster() {
    const double ball = 0.01 * width();
    const double largest = 0.04 * ball * std::cbrt(8000 / static_cast<double>(segments_));
    const Vec3 centre = at({0.35, 0.38, 0.69});
    while (remaining() > segments_ / 20) {
      // The mean of two points in a ball thins out towards the rim.
      const Vec3 offset = dice_.in_ball();
      const Vec3 place = centre + 0.5 * ball * (offset + dice_.in_ball());
      add_loop(8, place, dice_.between(0.25, 1) * largest);
    }
    const double large = std::min(125 * largest, 0.2 * width());
    while (remaining() > 0) add_scattered_loop(8, dice_.between(0.25, 1) * large);
  }

  /// Lines come in pairs of opposite Burgers vector, so that their Nye tensors cancel.
  void lines() {
    if (!box_.any_periodic()) {
      throw Error(DDF_INVALID_ARGUMENT, "lines close through periodic faces: expected at least ",
                  "one periodic axis, got none");
    }
    const double step = std::min(spacing(), width()) / 4;
    while (remaining() > 0) {
      const Vec3 winding = random_winding();
      const double steps = std::min(norm(box_.edges.combine(winding)) / step, 1.0 * kMaxRows);
      const Index pair = next_count(2 * std::max<Index>(4, std::llround(steps)));
      const Vec3 burgers = dice_.burgers();
      add_wavy_line(pair / 2, winding, step, burgers);
      add_wavy_line(pair - pair / 2, winding, step, -burgers);
    }
  }

 private:
  Index remaining() const { return segments_ - network_.segment_count(); }
  /// The last line takes all that is left, rather than leave too few for another.
  Index next_count(Index wanted) const { return remaining() < 2 * wanted ? remaining() : wanted; }
  Vec3 at(Vec3 fraction) const { return box_.origin + box_.edges.combine(fraction); }
  double width() const { return 1 / dual_.longest_edge(); }
  double spacing() const {
    return std::cbrt(std::abs(box_.edges.determinant()) / static_cast<double>(segments_));
  }

  template <class Position>
  void add_closed_line(Index count, Vec3 burgers, Position position) {
    const Index first = network_.node_count();
    for (Index i = 0; i < count; ++i) {
      network_.add_node({0, first + i}, position(i));
      network_.add_segment({first + i, first + (i + 1) % count}, burgers);
    }
  }

  void add_loop(Index sides, Vec3 centre, double radius) {
    const Index count = next_count(sides);
    const Vec3 u = normalized(dice_.in_ball());
    const Vec3 v = normalized(cross(u, dice_.in_ball()));
    add_closed_line(count, dice_.burgers(), [&](Index i) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(count);
      return centre + radius * (std::cos(angle) * u + std::sin(angle) * v);
    });
  }

  void add_scattered_loop(Index sides, double radius) {
    Vec3 fraction;
    for (Index axis = 0; axis < 3; ++axis) {
      const double margin = radius * norm(dual_[axis]);
      fraction[axis] = dice_.between(margin, 1 - margin);
    }
    add_loop(sides, at(fraction), radius);
  }

  /// How many times a line crosses the cell along each edge.
  Vec3 random_winding() {
    Vec3 winding;
    while (winding == Vec3{}) {
      for (Index axis = 0; axis < 3; ++axis) {
        winding[axis] = box_.periodic[axis] ? static_cast<double>(dice_.below(3) - 1) : 0;
      }
    }
    return winding;
  }

  /// A straight line plus a persistent random walk that returns to its start. A step spans at most
  /// 1/4 + 3/16 of the cell, so its nearest image is never in doubt.
  void add_wavy_line(Index count, Vec3 winding, double step, Vec3 burgers) {
    const double amplitude = std::min(step, width() / 16);
    std::vector<Vec3> walk(count + 1);
    Vec3 velocity;
    for (Index i = 0; i < count; ++i) {
      velocity = 0.7 * velocity + 0.45 * dice_.in_ball();
      walk[i + 1] = walk[i] + amplitude * dual_.project(velocity);
    }
    const Vec3 start = 0.5 * (dice_.in_cube() + Vec3{1, 1, 1});
    add_closed_line(count, burgers, [&](Index i) {
      const double along = static_cast<double>(i) / static_cast<double>(count);
      Vec3 fraction = start + walk[i] + along * (winding - walk[count]);
      for (Index axis = 0; axis < 3; ++axis) {
        if (box_.periodic[axis]) fraction[axis] -= std::floor(fraction[axis]);
      }
      return at(fraction);
    });
  }

  Box box_;
  Basis dual_;
  Index segments_;
  Dice dice_;
  Network network_;
};

struct Kind {
  std::string_view name;
  void (Builder::*build)();
  Index fewest_segments;
  Index usual_segments;
  double usual_side;
};

constexpr std::array<Kind, 4> kKinds{{{"loops", &Builder::loops, 3, 2940, 4000},
                                      {"single-loop", &Builder::single_loop, 3, 3, 4000},
                                      {"lines", &Builder::lines, 8, 8000, 1200},
                                      {"cluster", &Builder::cluster, 8, 8000, 100000}}};

const Kind& find_kind(std::string_view name) {
  for (const Kind& kind : kKinds) {
    if (kind.name == name) return kind;
  }
  throw Error(DDF_UNKNOWN_NAME, "expected the kind of network to be loops, single-loop, lines or ",
              "cluster, got '", name, "'");
}

}  // namespace

double default_side(const Recipe& recipe) {
  const Kind& kind = find_kind(recipe.kind);
  if (recipe.segments == 0 || kind.build == &Builder::single_loop) return kind.usual_side;
  const double growth =
      static_cast<double>(recipe.segments) / static_cast<double>(kind.usual_segments);
  return std::round(kind.usual_side * std::cbrt(growth));
}

Network generate(const Recipe& recipe) {
  const Kind& kind = find_kind(recipe.kind);
  const Index segments = recipe.segments == 0 ? kind.usual_segments : recipe.segments;
  if (segments < kind.fewest_segments) {
    throw Error(DDF_INVALID_ARGUMENT, "expected at least ", kind.fewest_segments, " segments for ",
                kind.name, ", got ", segments);
  }
  require_room("segments", static_cast<double>(segments), 200);
  const Basis edges = recipe.cell.value_or(default_side(recipe) * Basis::identity());
  const Box box{edges.combine({-0.5, -0.5, -0.5}), edges, recipe.periodic};
  box.require_volume();
  Builder builder(box, segments, recipe.seed);
  (builder.*kind.build)();
  return builder.take();
}

}  // namespace ddforce::tools
