#include "core/geometry/cell_stencil.hpp"

#include <limits>

namespace ddforce {
namespace {

std::int32_t largest_component(Coordinates c) {
  return std::max({std::abs(c[0]), std::abs(c[1]), std::abs(c[2])});
}

/// The least of |shape (offset + d)| over d in [-1, 1]^3, by descent along each axis in turn.
double gap_between(const Basis& shape, Coordinates offset) {
  Vec3 d;
  Vec3 r = shape.combine(to_vec3(offset));
  for (Index step = 0; step < 48; ++step) {
    const Index axis = step % 3;
    const double next =
        std::clamp(d[axis] - dot(r, shape[axis]) / norm_squared(shape[axis]), -1.0, 1.0);
    r += (next - d[axis]) * shape[axis];
    d[axis] = next;
  }
  return norm(r);
}

}  // namespace

CellStencil::CellStencil(const Basis& shape, double min_gap, double min_distance)
    : shape_(shape), min_gap_(min_gap), min_distance_(min_distance) {
  // The allowance keeps a bound that a cube meets exactly from failing by rounding.
  const double gap = (1 - 1e-6) * min_gap * shape.longest_edge();
  const double distance = (1 - 1e-6) * min_distance * shape.longest_diagonal();
  const double farthest = std::max(gap + shape.longest_diagonal(), distance);
  std::int32_t near_radius = 1;
  gap_ = std::numeric_limits<double>::infinity();
  for_each_offset(static_cast<std::int32_t>(farthest * shape.dual().longest_edge()) + 1,
                  [&](Coordinates offset) {
                    const double apart = gap_between(shape, offset);
                    if (largest_component(offset) > 1 && apart >= gap &&
                        norm(shape.combine(to_vec3(offset))) >= distance) {
                      gap_ = std::min(gap_, apart);
                    } else {
                      near_.push_back(offset);
                      near_radius = std::max(near_radius, largest_component(offset));
                    }
                  });

  radius_ = 2 * near_radius + 1;
  kinds_.assign(slot({radius_, radius_, radius_}) + 1, kBeyond);
  for (const Coordinates offset : near_) kinds_[slot(offset)] = kNear;
  for (const Coordinates parents : near_) {
    for_each_offset(1, [&](Coordinates d) {
      for (const std::int32_t sign : {1, -1}) {
        const Coordinates offset{sign * (2 * parents[0] + d[0]), sign * (2 * parents[1] + d[1]),
                                 sign * (2 * parents[2] + d[2])};
        if (kinds_[slot(offset)] != kBeyond) continue;
        kinds_[slot(offset)] = static_cast<std::int32_t>(far_.size());
        far_.push_back(offset);
      }
    });
  }
}

}  // namespace ddforce
