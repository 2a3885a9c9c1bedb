// The last step from a field to forces, and so the one place where the core looks into a stress.
#pragma once

#include "core/geometry/segment.hpp"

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

/// Peach and Koehler's force on an end that feels this stress.
inline Vec3 force_from(const Stress& stress, const Segment& segment) {
  return cross(stress * segment.burgers, segment.line);
}

}  // namespace ddforce
