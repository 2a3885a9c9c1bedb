// Long segments cut into equal pieces, so that the tree's depth is free of their length.
#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/base/team.hpp"
#include "core/geometry/lattice.hpp"

namespace ddforce {

class Pieces {
 public:
  /// The middles of `segments` lie in the lattice's cell, and so will those of the pieces. If no
  /// segment needs cutting, they are the pieces, and must outlast their use.
  void cut(const Team& team, const Lattice& lattice, std::span<const Segment> segments,
           double longest);
  std::span<const Segment> all() const { return all_; }

  /// Where the result for each piece is to go, given where those for the segments are wanted.
  std::span<EndStress> results_for(std::span<EndStress> of_segments);
  /// Completes `of_segments` from those.
  void merge(const Team& team, std::span<EndStress> of_segments) const;

 private:
  bool is_cut() const { return !first_piece_.empty(); }

  std::span<const Segment> all_;
  Buffer<Index> first_piece_;
  Buffer<Segment> pieces_;
  Buffer<EndStress> results_;
};

/// Adds to the result for a segment that for its part from u = from to from + width.
inline void add_part(EndStress& whole, const EndStress& part, double from, double width) {
  whole.add(width * part.mean(), width * (from * part.mean() + width * part.second));
}

}  // namespace ddforce
