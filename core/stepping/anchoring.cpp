#include "core/stepping/anchoring.hpp"

#include "core/geometry/distances.hpp"

namespace ddforce {
namespace {

/// No part is cut at an old end that is within this fraction of its own ends.
constexpr double kSliver = 0.02;

struct Anchoring {
  const Anchors& anchors;
  const Layout& present;
  const Segment& whole;
  Index owner;
  Cutting cutting;
  Buffer<Part>& parts;

  struct Match {
    const Part* part = nullptr;
    Segment image;  ///< of the new stretch, beside that part
    bool is_within_max_move = false;
    double misfit = 0;
  };

  Match best_match(const Segment& stretch) const {
    const double max_move = anchors.limits.max_move;
    const auto rank = [this](const Match& match) {
      return std::pair(cutting == Cutting::kSparingly && !match.is_within_max_move, match.misfit);
    };
    Match best;
    const auto look_on = [&](Index anchor, Vec3 shift) {
      Match match{.image = stretch.shifted(-shift)};
      const Segment& image = match.image;
      match.is_within_max_move = distance_to(anchors[anchor], image.start) <= max_move &&
                                 distance_to(anchors[anchor], image.end()) <= max_move;
      present.for_each_on(anchor, [&](Index row) {
        match.part = &present.parts()[row];
        const Segment& old = match.part->segment;
        // The middle counts most, as it alone tells apart the old parts that a long one covers.
        match.misfit = 4 * distance_to(old, image.middle()) + distance_to(old, image.start) +
                       distance_to(old, image.end());
        if (best.part == nullptr || rank(match) < rank(best)) best = match;
      });
    };
    const Lattice& lattice = anchors.units.lattice();
    anchors.tree.for_each_near(lattice, stretch, Reach{max_move}, look_on);
    return best;
  }

  /// The place on the new stretch of an end of the old part, if one is well inside it.
  static std::optional<double> old_end_inside(const Match& match) {
    for (const Vec3 end : {match.part->segment.start, match.part->segment.end()}) {
      const double u = place_along(match.image, end);
      if (norm_squared(match.image.line) > 0 && u > kSliver && u < 1 - kSliver) return u;
    }
    return {};
  }

  bool place(double from, double width) const {
    const Segment stretch = whole.part(from, width);
    const Match match = best_match(stretch);
    if (match.part == nullptr) return false;
    const auto cut_at = [&](double u) {
      return place(from, u * width) && place(from + u * width, (1 - u) * width);
    };
    if (cutting == Cutting::kAtOldEnds && width > kSliver) {
      if (const std::optional<double> u = old_end_inside(match)) return cut_at(*u);
    }
    if (!match.is_within_max_move)
      return norm(stretch.line) >= anchors.limits.max_move / 8 && width >= 1e-4 && cut_at(0.5);
    const Segment& anchor = anchors[match.part->anchor];
    parts.push_back(
        {match.image,
         owner,
         from,
         width,
         match.part->anchor,
         {place_along(anchor, match.image.start), place_along(anchor, match.image.end())}});
    return true;
  }
};

/// Appends the parts of a segment that has only moved. Returns how far one now is from its anchor.
double move_parts(const Anchors& anchors, const Layout& present, const Segment& whole, Index owner,
                  Buffer<Part>& parts) {
  double farthest = 0;
  for (const Index row : present.rows_of(owner)) {
    Part part = present.parts()[row];
    const Segment moved = whole.part(part.from, part.width);
    part.segment =
        moved.shifted(anchors.units.lattice().nearest_shift(part.segment.start - moved.start));
    const Segment& anchor = anchors[part.anchor];
    farthest =
        std::max({farthest, norm_squared(part.segment.start - point_on(anchor, part.places[0])),
                  norm_squared(part.segment.end() - point_on(anchor, part.places[1]))});
    parts.push_back(part);
  }
  return std::sqrt(farthest);
}

/// Whether a row of a changed network is best taken for the segment that it was: it has hardly
/// turned or stretched, and has not slid along its line.
bool is_same_segment(const Lattice& lattice, const Segment& before, const Segment& after) {
  const Vec3 gap = after.middle() - before.middle();
  const Vec3 move = gap - lattice.nearest_shift(gap);
  const double squared = norm_squared(before.line);
  return before.burgers == after.burgers &&
         norm_squared(after.line - before.line) <= square(kSliver) * squared &&
         norm_squared(move) <= square(kSliver) * squared;
}

}  // namespace

bool anchor_segment(const Anchors& anchors, const Layout& present, const Segment& whole,
                    Index owner, Cutting cutting, Buffer<Part>& parts) {
  return Anchoring{anchors, present, whole, owner, cutting, parts}.place(0, 1);
}

Layout follow_network(const Team& team, const Anchors& anchors, const Layout& present,
                      const NetworkView& network, bool may_change) {
  const Units& units = anchors.units;
  const auto max_move = [&] { return rounded(anchors.limits.max_move * units.length()); };
  Buffer<Segment> wholes;
  units.convert(team, network, wholes);
  Buffer<Part> parts;
  parts.reserve(present.parts().size() + present.parts().size() / 8);
  for (Index i = 0; i < network.size(); ++i) {
    if (!may_change || (i < std::ssize(present.wholes()) &&
                        is_same_segment(units.lattice(), present.wholes()[i], wholes[i]))) {
      const std::size_t before = parts.size();
      const double distance = move_parts(anchors, present, wholes[i], i, parts);
      if (distance <= anchors.limits.max_move) continue;
      if (!may_change) {
        throw Error(DDF_MOVED_TOO_FAR, "an end of segment ", i, " has moved by ",
                    rounded(distance * units.length()),
                    " since the network was frozen, and max_move is ", max_move(),
                    ": set the network and freeze it again");
      }
      parts.resize(before);
    }
    if (!anchor_segment(anchors, present, wholes[i], i, Cutting::kAtOldEnds, parts)) {
      throw Error(DDF_MOVED_TOO_FAR, "segment ", i, " strays more than max_move, ", max_move(),
                  ", from the frozen segments: set the network and freeze it again");
    }
  }
  return {anchors, std::move(wholes), parts};
}

}  // namespace ddforce
