// Where the segments of a frozen network are now, and which anchor each part of them belongs to.
//
// At first each segment is one part, on its own anchor. When the host splits a segment, both halves
// stay on that anchor. When it joins two, the new segment is cut into a part for each.
#pragma once

#include "core/stepping/anchors.hpp"

namespace ddforce {

struct Part {
  Segment segment;  ///< at the image beside its anchor
  Index owner;      ///< the host's segment,
  double from;      ///< and the stretch of it
  double width;
  Index anchor;
  std::array<double, 2> places;  ///< of its two ends, along the anchor

  /// What is inside the body.
  Part clipped(const Body& body) const {
    const Stretch inside = body.inside(segment);
    if (inside.is_whole()) return *this;
    const auto place = [this](double u) { return std::lerp(places[0], places[1], u); };
    return {inside.of(segment),   owner,  from + inside.from * width,
            inside.width * width, anchor, {place(inside.from), place(inside.from + inside.width)}};
  }
};

class Layout {
 public:
  Layout() = default;
  /// `parts` are those of the `wholes`, in the order of their owners.
  Layout(const Anchors& anchors, Buffer<Segment> wholes, std::span<const Part> parts);
  /// Fetches the parts of the ghosts. Collective.
  void add_ghosts(Communicator& ranks, const Anchors& anchors);

  /// The host's segments.
  std::span<const Segment> wholes() const { return wholes_; }
  /// This rank's, in the order of their anchors. A place in this array is a *row*.
  std::span<const Part> parts() const { return parts_; }
  /// Their segments, and then those of the ghosts, as far as they are inside the body.
  std::span<const Segment> segments() const { return segments_; }

  /// Calls visit(row) for each part on an anchor.
  template <class Visit>
  void for_each_on(Index anchor, const Visit& visit) const {
    for (Index row = anchor_starts_[anchor]; row < anchor_starts_[anchor + 1]; ++row) visit(row);
  }
  std::span<const Index> rows_of(Index owner) const {
    return {owned_rows_.data() + owner_starts_[owner],
            owned_rows_.data() + owner_starts_[owner + 1]};
  }

  /// Calls visit(row, shift) for each part that is near those on an anchor.
  template <class Visit>
  void for_each_near(const Anchors& anchors, Index anchor, const Visit& visit) const {
    anchors.near.for_each(anchor, [&](Index other, Vec3 shift) {
      for_each_on(other, [&](Index row) { visit(row, shift); });
    });
  }

 private:
  Buffer<Segment> wholes_;
  Buffer<Part> parts_;
  Buffer<Segment> segments_;
  std::vector<Index> anchor_starts_;
  std::vector<Index> owner_starts_;
  Buffer<Index> owned_rows_;
};

}  // namespace ddforce
