// Long segments cut into equal pieces. A few Gauss points can then stand for every piece, and the
// depth of a tree does not depend on how long the host's segments are.
#pragma once

#include <span>

#include "core/field/field.hpp"
#include "core/geometry/lattice.hpp"

namespace ddforce {

class Pieces {
 public:
  /// The middles of `segments` lie in the lattice's cell, and so will those of the pieces. If no
  /// segment needs cutting, they are the pieces, and must outlast their use.
  void cut(const Team& team, const Lattice& lattice, std::span<const Segment> segments,
           double longest);
  std::span<const Segment> all() const { return all_; }

  /// The moments along the pieces are to be added to this. If no segment was cut, it is
  /// `of_segments`.
  FieldRows& start_moments(const Team& team, FieldRows& of_segments);
  /// Then this adds them to `of_segments`.
  void merge(const Team& team, FieldRows& of_segments) const;

 private:
  bool is_cut() const { return !first_piece_.empty(); }

  std::span<const Segment> all_;
  Buffer<Index> first_piece_;
  Buffer<Segment> pieces_;
  FieldRows moments_;
};

}  // namespace ddforce
