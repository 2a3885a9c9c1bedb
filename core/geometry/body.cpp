#include "core/geometry/body.hpp"

#include "core/base/error.hpp"

namespace ddforce {

Body::Body(const Box& box, std::string_view faces, double scale) {
  if (faces == "none") return;
  if (!box.is_given())
    throw Error(DDF_NOT_READY, "surfaces=", faces, " frees faces of the box, and none is set");
  const Index axis = faces[0] - 'x';
  for (Index other = 0; other < 3; ++other) {
    if (box.is_periodic(other) == (other != axis)) continue;
    throw Error(DDF_UNSUPPORTED, "surfaces=", faces, " needs a box that is open along ", faces[0],
                " and periodic along the two other axes, but ", "xyz"[other], " is ",
                other == axis ? "periodic" : "open");
  }
  const Basis& edges = box.edges();
  is_free_ = {!faces.ends_with('+'), !faces.ends_with('-')};
  frame_[0] = normalized(edges[(axis + 1) % 3]);
  frame_[2] = normalized(edges.dual()[axis]);
  frame_[1] = cross(frame_[2], frame_[0]);
  thickness_ = scale * dot(frame_[2], edges[axis]);

  // A height is a sum of three products, of coordinates as large as the box or its origin.
  const auto size = [](Vec3 v) { return max(v, -v); };
  rounding_ =
      1e-14 * scale *
      dot(size(frame_[2]), size(box.origin()) + size(edges[0]) + size(edges[1]) + size(edges[2]));
}

double Body::least_depth(const Segment& segment) const {
  double least = std::numeric_limits<double>::infinity();
  for (const Index side : {0, 1}) {
    if (is_free(side))
      least = std::min({least, depth(side, segment.start), depth(side, segment.end())});
  }
  return least;
}

Stretch Body::clip(const Segment& segment) const {
  double from = 0;
  double to = 1;
  for (const Index side : {0, 1}) {
    if (!is_free(side)) continue;
    const double first = depth(side, segment.start);
    const double second = depth(side, segment.end());
    if (std::min(first, second) >= -rounding_) continue;
    if (std::max(first, second) <= rounding_) return {0, 0};
    const double crossing = first / (first - second);
    if (first < second) from = std::max(from, crossing);
    if (first > second) to = std::min(to, crossing);
  }
  return {from, std::max(to - from, 0.0)};
}

}  // namespace ddforce
