// The solid: all of space, or what lies between one or two free faces of the box.
#pragma once

#include <string_view>

#include "core/geometry/lattice.hpp"

namespace ddforce {

/// The part of a segment from u = from to u = from + width.
struct Stretch {
  double from = 0;
  double width = 1;

  bool is_whole() const { return width == 1; }
  bool is_empty() const { return width <= 0; }
  /// A stretch of this one, as a stretch of the whole.
  Stretch part(Stretch inner) const { return {from + inner.from * width, inner.width * width}; }
  Segment of(const Segment& segment) const { return segment.part(from, width); }
};

class Body {
 public:
  /// A line that ends so near a free face, in core radii, goes on outside it. The last digit keeps
  /// the limit off round numbers, where rounding would decide.
  static constexpr double kTouching = 1.00001e-3;

  /// All of space.
  Body() = default;
  /// `faces` is a value of the option "surfaces". Lengths are from the box's origin, and are
  /// multiplied by `scale`. Throws unless just the two other axes are periodic.
  Body(const Box& box, std::string_view faces, double scale);

  bool operator==(const Body&) const = default;
  bool has_faces() const { return is_free_[0] || is_free_[1]; }
  bool is_film() const { return is_free_[0] && is_free_[1]; }
  /// Side 0 is the face through the origin, and side 1 the opposite one.
  bool is_free(Index side) const { return is_free_[side]; }
  double thickness() const { return thickness_; }
  /// Two unit vectors along the faces, and their normal from side 0 to side 1.
  const Basis& frame() const { return frame_; }
  /// What rounding may do to a height.
  double rounding() const { return rounding_; }

  /// Below a face, and so negative outside it.
  double depth(Index side, Vec3 x) const {
    return side == 0 ? dot(frame_[2], x) : thickness_ - dot(frame_[2], x);
  }
  /// Of the segment's shallowest point below any free face.
  double least_depth(const Segment& segment) const;
  /// A segment that lies in a face is inside.
  Stretch inside(const Segment& segment) const { return has_faces() ? clip(segment) : Stretch{}; }
  /// What is inside; of no length if nothing is.
  Segment clipped(const Segment& segment) const {
    return has_faces() ? clip(segment).of(segment) : segment;
  }
  /// In the coordinates of the frame, of which the third is the height above side 0.
  Segment in_frame(const Segment& segment) const {
    return {frame_.project(segment.start), frame_.project(segment.line), segment.burgers};
  }

 private:
  Stretch clip(const Segment& segment) const;

  std::array<bool, 2> is_free_{};
  Basis frame_ = Basis::identity();
  double thickness_ = 0;
  double rounding_ = 0;
};

}  // namespace ddforce
