// The Gauss points that stand for segments at a distance.
#pragma once

#include "core/base/buffer.hpp"
#include "core/base/team.hpp"
#include "core/geometry/segment.hpp"
#include "core/math/gauss.hpp"
#include "ddforce_plugin.h"

namespace ddforce {

/// A point's softening radius over its segment's length: about half the distance between points.
constexpr double softening_fraction(Index order) { return 0.5 / static_cast<double>(order); }

/// Segment i gets the points from i * order on.
inline void make_source_points(const Team& team, std::span<const Segment> segments, Index order,
                               Buffer<ddf_point>& points) {
  const auto& rule = gauss_rule(order);
  points.resize(segments.size() * order);
  team.for_rows(std::ssize(segments), [&](Index i) {
    const Segment& segment = segments[i];
    const double softening = softening_fraction(order) * norm(segment.line);
    for (Index k = 0; k < order; ++k) {
      ddf_point& point = points[i * order + k];
      (segment.start + rule[k].place * segment.line).store(point.position);
      segment.burgers.store(point.burgers);
      (rule[k].weight * segment.line).store(point.line);
      point.softening = softening;
    }
  });
}

inline void make_target_points(const Team& team, std::span<const Segment> segments, Index order,
                               Buffer<Vec3>& points) {
  const auto& rule = gauss_rule(order);
  points.resize(segments.size() * order);
  team.for_rows(std::ssize(segments), [&](Index i) {
    for (Index k = 0; k < order; ++k) {
      points[i * order + k] = segments[i].start + rule[k].place * segments[i].line;
    }
  });
}

/// From the stress at one segment's points.
inline EndStress integrate_points(const std::vector<QuadratureNode>& rule, const Stress* stress) {
  EndStress ends;
  for (const auto [place, weight] : rule) {
    ends.first += weight * (1 - place) * *stress;
    ends.second += weight * place * *stress;
    ++stress;
  }
  return ends;
}

}  // namespace ddforce
