// The Gauss points that stand for segments at a distance, and the way back from a field at those
// points to its moments along the segments. Segment i has the points from i * order on.
#pragma once

#include "core/field/field.hpp"
#include "core/geometry/lattice.hpp"
#include "core/math/gauss.hpp"

namespace ddforce {

/// How many points stand for a segment in each of its two roles.
struct PointOrders {
  Index source = 1;
  Index target = 1;
};

/// Within a source point's softening radius its field is damped, so that no term of the sum over
/// points is large. The radius is this fraction of the segment: about half the way to the next
/// point.
constexpr double softening_fraction(Index order) { return 0.5 / static_cast<double>(order); }

/// How far a segment's outermost point is from its middle, as a fraction of its length.
inline double outermost_point(Index order) { return gauss_rule(order).back().place - 0.5; }

/// Each point is moved into the cell of `wrapping`. A lattice with no periods leaves it in place.
inline void make_source_points(const Team& team, std::span<const Segment> segments, Index order,
                               const Lattice& wrapping, Buffer<ddf_point>& points) {
  const auto& rule = gauss_rule(order);
  points.resize(segments.size() * order);
  team.for_rows(std::ssize(segments), [&](Index i) {
    const Segment& segment = segments[i];
    const double softening = softening_fraction(order) * norm(segment.line);
    for (Index k = 0; k < order; ++k) {
      ddf_point& point = points[i * order + k];
      wrapping.wrapped(segment.start + rule[k].place * segment.line).store(point.position);
      segment.burgers.store(point.burgers);
      (rule[k].weight * segment.line).store(point.line);
      point.softening = softening;
    }
  });
}

inline void make_target_points(const Team& team, std::span<const Segment> segments, Index order,
                               const Lattice& wrapping, Buffer<Vec3>& points) {
  const auto& rule = gauss_rule(order);
  points.resize(segments.size() * order);
  team.for_rows(std::ssize(segments), [&](Index i) {
    for (Index k = 0; k < order; ++k) {
      points[i * order + k] =
          wrapping.wrapped(segments[i].start + rule[k].place * segments[i].line);
    }
  });
}

/// Adds to one segment's moments the integral of the field `at_points`.
inline void add_moments(const std::vector<QuadratureNode>& rule, Index components,
                        const double* at_points, double* moments) {
  with_components(components, [&](auto count) {
    for (Index s = 0; s < count; ++s) {
      double first = 0;
      double second = 0;
      for (Index k = 0; k < std::ssize(rule); ++k) {
        first += rule[k].weight * (1 - rule[k].place) * at_points[k * count + s];
        second += rule[k].weight * rule[k].place * at_points[k * count + s];
      }
      moments[s] += first;
      moments[count + s] += second;
    }
  });
}

}  // namespace ddforce
