// The last step from a field to forces, and so the one place where the core looks into a stress.
#pragma once

#include "core/geometry/body.hpp"

namespace ddforce {

/// The two moments of the stress along a segment: a row of FieldRows, with names.
struct EndStress {
  Stress first;
  Stress second;

  Stress mean() const { return first + second; }
  double* row() { return reinterpret_cast<double*>(this); }
};

inline EndStress operator+(const EndStress& a, const EndStress& b) {
  return {a.first + b.first, a.second + b.second};
}
inline EndStress operator-(const EndStress& a, const EndStress& b) {
  return {a.first - b.first, a.second - b.second};
}

/// Along a whole segment, of a stress that acts on a stretch of it alone.
inline EndStress on_whole(const EndStress& along_stretch, Stretch stretch) {
  if (stretch.is_whole()) return along_stretch;
  const Stress mean = stretch.width * along_stretch.mean();
  const Stress second = stretch.from * mean + square(stretch.width) * along_stretch.second;
  return {mean - second, second};
}

/// The other way round. Rounding leaves only the mean along a sliver.
inline EndStress on_stretch(const EndStress& along_whole, Stretch stretch) {
  if (stretch.is_whole()) return along_whole;
  if (stretch.is_empty()) return {};
  const Stress mean = 1 / stretch.width * along_whole.mean();
  const Stress second =
      stretch.width < 1e-5
          ? 0.5 * mean
          : 1 / square(stretch.width) * (along_whole.second - stretch.from * along_whole.mean());
  return {mean - second, second};
}

/// Peach and Koehler's force on an end that feels this stress.
inline Vec3 force_from(const Stress& stress, const Segment& segment) {
  return cross(stress * segment.burgers, segment.line);
}

}  // namespace ddforce
