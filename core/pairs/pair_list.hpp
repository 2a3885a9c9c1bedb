// Pairs of segments that wait for the kernel, which takes them in batches.
#pragma once

#include <cstring>

#include "core/geometry/segment.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

/// Describes two segments, the second of which is moved by `shift`. Their ends may coincide, and
/// this order of the sums keeps that exact where it can.
inline void describe_pair(const Segment& first, const Segment& second, Vec3 shift, ddf_pair& pair) {
  (first.start - second.start - shift + 0.5 * (first.line - second.line)).store(pair.offset);
  pair.softening = 0;
  // In both structs, the Burgers vector follows the line.
  const auto copy = [&pair](const Segment& segment, std::size_t offset) {
    std::memcpy(reinterpret_cast<std::byte*>(&pair) + offset,
                reinterpret_cast<const std::byte*>(&segment) + offsetof(Segment, line),
                2 * sizeof(Vec3));
  };
  copy(first, offsetof(ddf_pair, first_line));
  copy(second, offsetof(ddf_pair, second_line));
}

class PairList {
 public:
  static constexpr Index kCapacity = 64;

  /// For the caller to fill in. The list must not be full.
  ddf_pair& append() { return pairs_[count_++]; }
  bool is_full() const { return count_ == kCapacity; }
  bool is_empty() const { return count_ == 0; }
  /// Empties the list. The pairs last until the next `append`.
  std::span<const ddf_pair> take() { return std::span(pairs_).first(std::exchange(count_, 0)); }

 private:
  std::array<ddf_pair, kCapacity> pairs_;
  Index count_ = 0;
};

/// Room for moments that nobody wants: those along the second segment of a pair that acts one way.
using SpareMoments = std::array<double, std::size_t{2} * DDF_MAX_COMPONENTS>;

}  // namespace ddforce
