// Straight dislocation segments, and the boxes that bound them.
#pragma once

#include <limits>

#include "core/math/vec3.hpp"

namespace ddforce {

/// A point at which a field is wanted is a segment of no length.
struct Segment {
  Vec3 start;
  Vec3 line;  ///< from the first end to the second
  Vec3 burgers;

  Vec3 middle() const { return start + 0.5 * line; }
  Vec3 end() const { return start + line; }
  Segment shifted(Vec3 shift) const { return {start + shift, line, burgers}; }
  /// From u = from to u = from + width.
  Segment part(double from, double width) const {
    return {start + from * line, width * line, burgers};
  }
};

/// An axis-aligned box; empty until something is added.
struct Bounds {
  static constexpr double kHuge = std::numeric_limits<double>::max() / 4;
  Vec3 low{kHuge, kHuge, kHuge};
  Vec3 high{-kHuge, -kHuge, -kHuge};

  Vec3 centre() const { return 0.5 * (low + high); }
  Vec3 extent() const { return high - low; }
  Bounds shifted(Vec3 shift) const { return {low + shift, high + shift}; }

  Bounds& operator+=(const Bounds& other) {
    return *this = {min(low, other.low), max(high, other.high)};
  }
  Bounds& operator+=(Vec3 point) { return *this += Bounds{point, point}; }
};

inline double gap_squared(const Bounds& a, const Bounds& b) {
  // d + |d| is twice max(d, 0), which compilers would turn into a branch.
  const Vec3 d = max(a.low - b.high, b.low - a.high);
  return norm_squared(d + Vec3{std::abs(d.x), std::abs(d.y), std::abs(d.z)}) / 4;
}

}  // namespace ddforce
