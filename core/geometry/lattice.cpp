#include "core/geometry/lattice.hpp"

#include <vector>

#include "core/base/error.hpp"

namespace ddforce {
namespace {

/// Makes edge `axis` shorter by adding whole multiples of the other periods, if it can.
bool shorten(Basis& edges, int dimensions, Index axis) {
  const auto other = [&](Index step) {
    return step < dimensions ? edges[(axis + step) % dimensions] : Vec3{};
  };
  bool shortened = false;
  for (const Vec3 step : {other(1), other(2), other(1) + other(2), other(1) - other(2)}) {
    if (norm_squared(step) == 0) continue;
    const double multiple = dot(edges[axis], step) / norm_squared(step);
    // The margin keeps a hexagonal cell from flipping between its equal choices.
    if (std::abs(multiple) < 0.51) continue;
    edges[axis] -= nearest_integer(multiple) * step;
    shortened = true;
  }
  return shortened;
}

/// A unit vector normal to v, along an axis if v allows it.
Vec3 normal_to(Vec3 v) {
  const Vec3 t = normalized(v);
  const Vec3 axis = std::abs(t.x) < 0.8 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  return normalized(axis - dot(axis, t) * t);
}

}  // namespace

Box::Box(Vec3 origin, const Basis& edges, std::array<bool, 3> periodic)
    : is_given_(true), origin_(origin), edges_(edges), periodic_(periodic) {
  if (!is_finite(origin) || !std::ranges::all_of(edges.edges, is_finite)) {
    throw Error(DDF_INVALID_ARGUMENT, "the box's origin and edges must be finite");
  }
  const double upright = norm(edges[0]) * norm(edges[1]) * norm(edges[2]);
  if (!std::isfinite(upright) || !(std::abs(edges.determinant()) > 1e-10 * upright)) {
    throw Error(DDF_INVALID_ARGUMENT, "the cell is singular: its three edges must span a volume, ",
                "and their determinant is ", edges.determinant());
  }
  for (Index axis = 0; axis < 3; ++axis) {
    if (periodic[axis]) periodic_dual_[axis] = edges.dual()[axis];
  }
}

Lattice::Lattice(const Box& box, double scale) {
  for (Index axis = 0; axis < 3; ++axis) {
    if (box.is_periodic(axis)) edges_[dimensions_++] = scale * box.edges()[axis];
  }
  for (bool shortened = true; shortened;) {
    shortened = false;
    for (Index axis = 0; axis < dimensions_; ++axis)
      shortened |= shorten(edges_, dimensions_, axis);
  }
  if (dimensions_ == 1) edges_[1] = normal_to(edges_[0]);
  if (dimensions_ == 1 || dimensions_ == 2) edges_[2] = normalized(cross(edges_[0], edges_[1]));
  if (edges_.determinant() < 0) edges_[2] = -edges_[2];
  dual_ = edges_.dual();
}

double Lattice::shortest_period() const {
  double shortest = std::numeric_limits<double>::infinity();
  for (Index axis = 0; axis < dimensions_; ++axis)
    shortest = std::min(shortest, norm(edges_[axis]));
  return shortest;
}

}  // namespace ddforce
