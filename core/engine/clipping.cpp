#include "core/engine/clipping.hpp"

namespace ddforce {

void ClippedSegments::clip(const Lattice& lattice, const Body& body,
                           std::span<const Segment> wholes, bool are_sources) {
  wholes_ = std::ssize(wholes);
  segments_.clear();
  origins_.clear();
  const auto add = [&](const Segment& segment) {
    segments_.push_back(segment.shifted(-lattice.cell_of(segment.middle())));
  };
  for (Index i = 0; i < wholes_; ++i) {
    const Stretch inside = body.inside(wholes[i]);
    if (inside.is_empty()) continue;
    origins_.emplace_back(i, inside);
    add(inside.of(wholes[i]));
  }
  for (Index k = 0; are_sources && k < std::ssize(origins_); ++k) {
    const Segment part = segments_[k];
    if (body.least_depth(part) > Body::kTouching || part.line == Vec3{}) continue;
    for (const Index side : {0, 1}) {
      const Vec3 outwards = (side == 0 ? -1 : 1) * body.frame()[2];
      for (const auto& [end, sign] : {std::pair(part.start, -1.0), {part.end(), 1.0}}) {
        const double gap = body.depth(side, end);
        if (body.is_free(side) && gap > body.rounding() && gap <= Body::kTouching)
          add({end, gap * outwards, sign * part.burgers});
      }
    }
  }
}

void ClippedSegments::restore(const Team& team, const FieldRows& along_parts,
                              FieldRows& along_wholes) const {
  along_wholes.assign_zeros(team, wholes_, along_parts.width());
  team.for_rows(std::ssize(origins_), [&](Index k) {
    const auto [whole, inside] = origins_[k];
    add_part(along_parts.width() / 2, along_parts[k], inside.from, inside.width,
             along_wholes[whole]);
  });
}

}  // namespace ddforce
