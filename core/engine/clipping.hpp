// What is left of some segments inside a body with free faces, and the way back to the whole ones.
#pragma once

#include "core/field/field.hpp"
#include "core/geometry/body.hpp"

namespace ddforce {

class ClippedSegments {
 public:
  /// For sources, an end that all but touches a face also gets the step from there to the face,
  /// where its virtual line begins.
  void clip(const Lattice& lattice, const Body& body, std::span<const Segment> wholes,
            bool are_sources);

  /// Their middles lie in the lattice's cell.
  std::span<const Segment> segments() const { return segments_; }
  /// From the moments along those to the moments along the wholes, which have none outside.
  void restore(const Team& team, const FieldRows& along_parts, FieldRows& along_wholes) const;

 private:
  Buffer<Segment> segments_;
  std::vector<std::pair<Index, Stretch>> origins_;  // of all but the steps, which come last
  Index wholes_ = 0;
};

}  // namespace ddforce
