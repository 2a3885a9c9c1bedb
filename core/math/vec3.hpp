// Vectors and matrices of three dimensions. Header-only, so plugins and tools use it too.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace ddforce {

/// Every count and index: signed, and 64 bits wide.
using Index = std::int64_t;

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  static constexpr Vec3 from(const double* values) { return {values[0], values[1], values[2]}; }
  constexpr void store(double* values) const {
    values[0] = x;
    values[1] = y;
    values[2] = z;
  }

  constexpr double& operator[](Index axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr double operator[](Index axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr bool operator==(const Vec3&) const = default;
};

constexpr Vec3 operator+(Vec3 u, Vec3 v) { return {u.x + v.x, u.y + v.y, u.z + v.z}; }
constexpr Vec3 operator-(Vec3 u, Vec3 v) { return {u.x - v.x, u.y - v.y, u.z - v.z}; }
constexpr Vec3 operator-(Vec3 v) { return {-v.x, -v.y, -v.z}; }
constexpr Vec3 operator*(double s, Vec3 v) { return {s * v.x, s * v.y, s * v.z}; }
constexpr Vec3 operator/(Vec3 v, double s) { return {v.x / s, v.y / s, v.z / s}; }
constexpr Vec3& operator+=(Vec3& u, Vec3 v) { return u = u + v; }
constexpr Vec3& operator-=(Vec3& u, Vec3 v) { return u = u - v; }

constexpr double dot(Vec3 u, Vec3 v) { return u.x * v.x + u.y * v.y + u.z * v.z; }
constexpr Vec3 cross(Vec3 u, Vec3 v) {
  return {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}
constexpr double norm_squared(Vec3 v) { return dot(v, v); }
inline double norm(Vec3 v) { return std::sqrt(dot(v, v)); }
inline Vec3 normalized(Vec3 v) { return v / norm(v); }
constexpr Vec3 min(Vec3 u, Vec3 v) {
  return {std::min(u.x, v.x), std::min(u.y, v.y), std::min(u.z, v.z)};
}
constexpr Vec3 max(Vec3 u, Vec3 v) {
  return {std::max(u.x, v.x), std::max(u.y, v.y), std::max(u.z, v.z)};
}
inline bool is_finite(Vec3 v) {
  return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

/// Three vectors, such as the edges of a cell.
struct Basis {
  std::array<Vec3, 3> edges{};

  static constexpr Basis identity() { return {{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}}; }
  static constexpr Basis from(const double* values) {
    return {{Vec3::from(values), Vec3::from(values + 3), Vec3::from(values + 6)}};
  }
  constexpr void store(double* values) const {
    for (Index axis = 0; axis < 3; ++axis) edges[axis].store(values + 3 * axis);
  }

  constexpr Vec3& operator[](Index axis) { return edges[axis]; }
  constexpr const Vec3& operator[](Index axis) const { return edges[axis]; }
  constexpr bool operator==(const Basis&) const = default;

  /// The point with the given coordinates along the edges.
  constexpr Vec3 combine(Vec3 u) const { return u.x * edges[0] + u.y * edges[1] + u.z * edges[2]; }
  /// The dot product with each edge; dual().project undoes combine.
  constexpr Vec3 project(Vec3 v) const {
    return {dot(edges[0], v), dot(edges[1], v), dot(edges[2], v)};
  }
  constexpr double determinant() const { return dot(edges[0], cross(edges[1], edges[2])); }
  constexpr Basis dual() const {
    const double volume = determinant();
    return {{cross(edges[1], edges[2]) / volume, cross(edges[2], edges[0]) / volume,
             cross(edges[0], edges[1]) / volume}};
  }
  double longest_edge() const { return std::max({norm(edges[0]), norm(edges[1]), norm(edges[2])}); }
  double longest_diagonal() const {
    return std::max({norm(combine({1, 1, 1})), norm(combine({-1, 1, 1})), norm(combine({1, -1, 1})),
                     norm(combine({1, 1, -1}))});
  }
};

constexpr Basis operator*(double s, const Basis& b) { return {{s * b[0], s * b[1], s * b[2]}}; }

/// A symmetric tensor in Voigt order: xx, yy, zz, yz, xz, xy.
struct Stress {
  std::array<double, 6> voigt{};

  static constexpr Stress from(const double* v) { return {{v[0], v[1], v[2], v[3], v[4], v[5]}}; }
  constexpr double& operator[](Index s) { return voigt[s]; }
  constexpr double operator[](Index s) const { return voigt[s]; }
};

constexpr Stress& operator+=(Stress& a, const Stress& b) {
  for (Index s = 0; s < 6; ++s) a[s] += b[s];
  return a;
}
constexpr Stress operator*(double factor, Stress a) {
  for (double& value : a.voigt) value *= factor;
  return a;
}
constexpr Stress operator+(Stress a, const Stress& b) { return a += b; }
constexpr Stress operator-(const Stress& a, const Stress& b) { return a + -1.0 * b; }
constexpr Vec3 operator*(const Stress& a, Vec3 v) {
  return {a[0] * v.x + a[5] * v.y + a[4] * v.z, a[5] * v.x + a[1] * v.y + a[3] * v.z,
          a[4] * v.x + a[3] * v.y + a[2] * v.z};
}
constexpr double norm_squared(const Stress& a) {
  double sum = 0;
  for (const double value : a.voigt) sum += value * value;
  return sum;
}

constexpr double square(double x) { return x * x; }
constexpr double cube(double x) { return x * x * x; }
constexpr Index round_up(Index count, Index step) { return (count + step - 1) / step * step; }

}  // namespace ddforce
