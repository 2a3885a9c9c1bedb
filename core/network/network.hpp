// The host's segments as it gave them, and their change to and from the units of the plugins.
#pragma once

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/base/options.hpp"
#include "core/base/team.hpp"
#include "core/geometry/body.hpp"

namespace ddforce {

using Link = std::array<Index, 2>;

/// Segments in the host's arrays: as pairs of ends, or as nodes and links.
struct NetworkView {
  std::span<const Vec3> first;   ///< each segment's first end, or the nodes
  std::span<const Vec3> second;  ///< each segment's second end, or empty
  std::span<const Link> links;
  std::span<const Vec3> burgers;
  bool has_nodes = false;

  Index size() const { return std::ssize(burgers); }
  Vec3 start(Index i) const { return first[has_nodes ? links[i][0] : i]; }
  Vec3 end(Index i) const { return has_nodes ? first[links[i][1]] : second[i]; }

  /// Throws, naming the row, if a value is not finite or a link is out of range.
  void check(const Team& team) const;
};

/// Throws likewise. `what` is such as "the position of node".
void require_finite(const Team& team, std::span<const Vec3> rows, const char* what);
void require_below(std::span<const Index> indices, Index count, const char* what);

/// A copy.
class Network {
 public:
  /// Makes room, so that `assign` cannot fail.
  void reserve(const NetworkView& given);
  void assign(const Team& team, const NetworkView& given);
  NetworkView view() const { return {first_, second_, links_, burgers_, has_nodes_}; }

 private:
  Buffer<Vec3> first_;
  Buffer<Vec3> second_;
  Buffer<Link> links_;
  Buffer<Vec3> burgers_;
  bool has_nodes_ = false;
};

/// Inside, lengths are in core radii from the box's corner, and Burgers vectors are of order one.
class Units {
 public:
  Units() = default;
  /// Reads the options "core_radius", "fold_segments" and "surfaces".
  Units(const Box& box, const Options& options, double largest_burgers);

  const Lattice& lattice() const { return lattice_; }
  const Body& body() const { return body_; }
  const Box& box() const { return box_; }
  double length() const { return length_; }
  double burgers() const { return burgers_; }
  /// The corners of the box; empty if there is none.
  Bounds corners() const;

  /// To the nearest image of `to`.
  Vec3 difference(Vec3 from, Vec3 to) const { return per_length_ * box_.nearest_image(to - from); }
  /// Along a segment: likewise, unless segments are taken as written.
  Vec3 line(Vec3 start, Vec3 end) const {
    return folds_ ? difference(start, end) : per_length_ * (end - start);
  }

  /// With its middle in the lattice's cell. Throws if it is too far out to resolve the core.
  Segment segment(Vec3 start, Vec3 end, Vec3 burgers_vector) const {
    Segment inside{per_length_ * (start - box_.origin()), line(start, end),
                   burgers_vector / burgers_};
    if (!(norm_squared(inside.start) + norm_squared(per_length_ * (end - start)) <
          square(kMaxExtent)))
      refuse(start, end);
    inside.start -= lattice_.cell_of(inside.middle());
    return inside;
  }
  /// Throws likewise.
  void require_in_range(Vec3 point) const {
    if (!(norm_squared(per_length_ * (point - box_.origin())) < square(kMaxExtent)))
      refuse(point, point);
  }
  void convert(const Team& team, const NetworkView& network, Buffer<Segment>& segments) const;

 private:
  [[noreturn]] void refuse(Vec3 start, Vec3 end) const;

  Box box_;
  Lattice lattice_;
  Body body_;
  double length_ = 1;
  double per_length_ = 1;
  double burgers_ = 1;
  bool folds_ = true;
};

/// Throws if a radius, in core radii, would take in too many periodic images.
void check_radius(const char* name, double radius, const Units& units);

/// The largest component of any row.
double largest_component(const Team& team, std::span<const Vec3> rows);

}  // namespace ddforce
