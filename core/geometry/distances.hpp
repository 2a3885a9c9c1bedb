// Distances between points and segments.
#pragma once

#include <algorithm>

#include "core/geometry/segment.hpp"

namespace ddforce {

/// The u of the point on the segment's line that is nearest to x.
inline double place_along(const Segment& segment, Vec3 x) {
  const double squared = norm_squared(segment.line);
  return squared > 0 ? dot(x - segment.start, segment.line) / squared : 0.5;
}

/// The point at u, or the nearer end if u is outside [0, 1].
inline Vec3 point_on(const Segment& segment, double u) {
  return segment.start + std::clamp(u, 0.0, 1.0) * segment.line;
}

inline double distance_to(const Segment& segment, Vec3 x) {
  return norm(point_on(segment, place_along(segment, x)) - x);
}

/// The squared distance is convex in the places along both segments. So it is least where the two
/// lines come nearest, or else at an end of one of them.
inline double distance_between(const Segment& a, const Segment& b) {
  const double at_ends = std::min({distance_to(a, b.start), distance_to(a, b.end()),
                                   distance_to(b, a.start), distance_to(b, a.end())});
  const Vec3 normal = cross(a.line, b.line);
  if (!(norm_squared(normal) > 0)) return at_ends;
  const double u = dot(cross(b.start - a.start, b.line), normal) / norm_squared(normal);
  return std::min(at_ends, distance_to(b, point_on(a, u)));
}

/// The distance that says how fast the force between two segments changes as they move. That is
/// the usual one, unless they share an end. Such a hinge stiffens only as it folds, so it counts
/// with the distance from the free end of its shorter arm to its longer arm.
inline double pair_distance(const Segment& a, const Segment& b) {
  const bool is_a_longer = norm_squared(a.line) >= norm_squared(b.line);
  const Segment& longer = is_a_longer ? a : b;
  const Segment& shorter = is_a_longer ? b : a;
  const double rounding = 1e-26 * (norm_squared(longer.start) + norm_squared(longer.line));
  const auto is_shared = [&](Vec3 end) {
    return std::min(norm_squared(end - longer.start), norm_squared(end - longer.end())) <= rounding;
  };
  if (is_shared(shorter.start)) return distance_to(longer, shorter.end());
  if (is_shared(shorter.end())) return distance_to(longer, shorter.start);
  return distance_between(a, b);
}

}  // namespace ddforce
