// Cheap hashes, for samples that do not depend on how rows are ordered or shared among ranks.
#pragma once

#include <bit>
#include <cstdint>

#include "core/math/vec3.hpp"

namespace ddforce {

/// The finaliser of SplitMix64.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

constexpr std::uint64_t hash_of(Vec3 v) {
  const auto bits = [](double x) { return std::bit_cast<std::uint64_t>(x + 0.0); };  // -0 is 0
  return scramble(scramble(scramble(bits(v.x) + 1) + bits(v.y)) + bits(v.z));
}

/// A hash as a number in [0, 1).
constexpr double unit_fraction(std::uint64_t hash) {
  return static_cast<double>(static_cast<std::int64_t>(hash >> 11)) * 0x1p-53;
}

/// The n-th of a fixed sequence of unit vectors that spread over the sphere.
inline Vec3 scattered_direction(Index n) {
  const double z = 2 * unit_fraction(scramble(2 * n + 1)) - 1;
  const double angle = 6.283185307179586 * unit_fraction(scramble(2 * n + 2));
  return {std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z};
}

}  // namespace ddforce
