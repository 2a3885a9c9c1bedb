#include "tools/network/drawing.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

class Folder {
 public:
  explicit Folder(const Box& box)
      : box_(box), dual_(box.any_periodic() ? box.edges.dual() : Basis{}) {}

  Vec3 fraction(Vec3 position) const { return dual_.project(position - box_.origin); }

  /// The whole boxes in a fractional position, along the periodic axes.
  Vec3 image(Vec3 fraction) const {
    for (Index axis = 0; axis < 3; ++axis) {
      fraction[axis] = box_.periodic[axis] ? std::floor(fraction[axis]) : 0;
    }
    return fraction;
  }

  Vec3 nearest_image(Vec3 fraction) const { return image(fraction + Vec3{0.5, 0.5, 0.5}); }

  Vec3 fold(Vec3 position) const {
    return position - box_.edges.combine(image(fraction(position)));
  }

  /// Adds a segment between two folded nodes, cut at each face that it crosses.
  void add_segment(Drawing& drawing, const Network& network, Index segment) const {
    const Link link = network.links[segment];
    const Vec3 start = fraction(drawing.points[link[0]]);
    const Vec3 jump = fraction(drawing.points[link[1]]) - start;
    const Vec3 written = dual_.project(network.positions[link[1]] - network.positions[link[0]]);
    const Vec3 crossings =
        network.as_written ? nearest_image(written - jump) : -nearest_image(jump);
    const Vec3 span = jump + crossings;

    std::vector<std::pair<double, Index>> cuts;
    for (Index axis = 0; axis < 3; ++axis) {
      if (!(std::abs(crossings[axis]) <= kMaxPeriods)) {
        throw Error(DDF_LIMIT_EXCEEDED, "segment ", segment,
                    " cannot be drawn: it spans more than ", kMaxPeriods, " periods");
      }
      for (Index face = 0; face < std::llround(std::abs(crossings[axis])); ++face) {
        const double to_face =
            static_cast<double>(crossings[axis] > 0 ? face + 1 : -face) - start[axis];
        cuts.emplace_back(span[axis] == 0 ? 0 : std::clamp(to_face / span[axis], 0.0, 1.0), axis);
      }
    }
    std::sort(cuts.begin(), cuts.end());

    Index from = link[0];
    Vec3 shift;
    for (const auto& [along, axis] : cuts) {
      const Vec3 force = (1 - along) * drawing.forces[link[0]] + along * drawing.forces[link[1]];
      const Index exit = add_point(drawing, start + along * span + shift, force);
      add_line(drawing, {from, exit}, segment);
      shift[axis] -= crossings[axis] > 0 ? 1 : -1;
      from = add_point(drawing, start + along * span + shift, force);
    }
    add_line(drawing, {from, link[1]}, segment);
  }

 private:
  Index add_point(Drawing& drawing, Vec3 fraction, Vec3 force) const {
    drawing.points.push_back(box_.origin + box_.edges.combine(fraction));
    drawing.forces.push_back(force);
    return std::ssize(drawing.points) - 1;
  }
  static void add_line(Drawing& drawing, Link line, Index segment) {
    drawing.lines.push_back(line);
    drawing.segments.push_back(segment);
  }

  Box box_;
  Basis dual_;
};

}  // namespace

Drawing draw(const Network& network, std::span<const Vec3> forces) {
  const Folder folder(bounds(network));
  Drawing drawing;
  drawing.forces.assign(forces.begin(), forces.end());
  for (const Vec3& position : network.positions) drawing.points.push_back(folder.fold(position));
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    folder.add_segment(drawing, network, segment);
  }
  return drawing;
}

}  // namespace ddforce::tools
