// The periodic images of space: a lattice of zero to three dimensions.
#pragma once

#include "core/geometry/segment.hpp"

namespace ddforce {

/// The nearest integer, for |x| < 2^51, without the library call that baseline x86 needs.
inline double nearest_integer(double x) {
  constexpr double kShifter = 0x1.8p52;
  return (x + kShifter) - kShifter;
}

/// The box as the host gave it.
class Box {
 public:
  /// No box: every axis is open.
  Box() = default;
  /// Throws if a value is not finite or the cell is singular.
  Box(Vec3 origin, const Basis& edges, std::array<bool, 3> periodic);

  bool is_given() const { return is_given_; }
  Vec3 origin() const { return origin_; }
  const Basis& edges() const { return edges_; }
  bool is_periodic(Index axis) const { return periodic_[axis]; }
  bool operator==(const Box&) const = default;

  /// The image of a difference that is nearest in fractional coordinates.
  Vec3 nearest_image(Vec3 difference) const {
    const Vec3 turns = periodic_dual_.project(difference);
    return difference - edges_.combine({nearest_integer(turns.x), nearest_integer(turns.y),
                                        nearest_integer(turns.z)});
  }

 private:
  bool is_given_ = false;
  Vec3 origin_;
  Basis edges_ = Basis::identity();
  std::array<bool, 3> periodic_{};
  Basis periodic_dual_;  // zero along open axes
};

/// The lattice of a box in its most compact basis, with its cell's corner at zero.
class Lattice {
 public:
  Lattice() = default;
  /// Lengths are multiplied by `scale`.
  Lattice(const Box& box, double scale);

  /// The first `dimensions` edges are periods. The others are unit vectors normal to all else.
  int dimensions() const { return dimensions_; }
  const Basis& edges() const { return edges_; }
  const Basis& dual() const { return dual_; }
  /// Infinite if there is no period.
  double shortest_period() const;

  /// The lattice vector that, subtracted from x, leaves it in the cell.
  Vec3 cell_of(Vec3 x) const {
    Vec3 corner;
    for (Index axis = 0; axis < dimensions_; ++axis) {
      corner += nearest_integer(dot(dual_[axis], x) - 0.5) * edges_[axis];
    }
    return corner;
  }

  Vec3 wrapped(Vec3 x) const { return x - cell_of(x); }

  /// The lattice vector nearest to x in fractional coordinates.
  Vec3 nearest_shift(Vec3 x) const { return cell_of(x + edges_.combine({0.5, 0.5, 0.5})); }

  /// Calls visit(shift) for each image of the cell that may come within `radius` of `bounds`.
  template <class Visit>
  void for_each_image(const Bounds& bounds, double radius, const Visit& visit) const {
    std::array<Index, 3> first{};
    std::array<Index, 3> last{};
    for (Index axis = 0; axis < dimensions_; ++axis) {
      const Vec3 normal = dual_[axis];
      const double centre = dot(normal, bounds.centre());
      const double spread =
          dot(max(normal, -normal), 0.5 * bounds.extent()) + radius * norm(normal) + 1e-9;
      first[axis] = static_cast<Index>(nearest_integer(centre - spread - 0.5));
      last[axis] = static_cast<Index>(nearest_integer(centre + spread - 0.5));
    }
    for (Index i = first[0]; i <= last[0]; ++i) {
      for (Index j = first[1]; j <= last[1]; ++j) {
        for (Index k = first[2]; k <= last[2]; ++k) {
          visit(edges_.combine(
              {static_cast<double>(i), static_cast<double>(j), static_cast<double>(k)}));
        }
      }
    }
  }

 private:
  int dimensions_ = 0;
  Basis edges_ = Basis::identity();
  Basis dual_ = Basis::identity();
};

}  // namespace ddforce
