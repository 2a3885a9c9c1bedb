// Seeded random numbers that are the same with every standard library.
#pragma once

#include <random>

#include "core/math/vec3.hpp"

namespace ddforce::tests {

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * 0x1p-32 * engine_(); }
  Index below(Index count) { return static_cast<Index>(engine_()) % count; }
  bool coin() { return below(2) == 0; }
  Vec3 in_cube(double low = -1, double high = 1) {
    return {between(low, high), between(low, high), between(low, high)};
  }

  /// Edges from `shortest` to `longest`, each leaning by up to 0.3 of its length along every axis.
  Basis cell(double shortest, double longest) {
    Basis edges = Basis::identity();
    for (Vec3& edge : edges.edges) {
      const double length = shortest * std::pow(longest / shortest, between(0, 1));
      edge = length * normalized(edge + in_cube(-0.3, 0.3));
    }
    return edges;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace ddforce::tests
