#include "core/periodic/directions.hpp"

#include <numbers>

#include "core/math/gauss.hpp"

namespace ddforce {

Directions::Directions(const Kernel& kernel, const Basis& edges, int dimensions, double tolerance)
    : kernel_(kernel) {
  constexpr double kRadius = 1e6;
  constexpr Index kLargestOrder = 80;  // exact for the longest series of a crystal
  Index order = 2;
  make_rule(edges, dimensions, order);
  for (Tensor coarse = integral_at(kRadius); order < kLargestOrder;) {
    order += 1 + order / 3;
    make_rule(edges, dimensions, order);
    const Tensor fine = integral_at(kRadius);
    if (norm(fine - coarse) <= tolerance * norm(fine)) return;
    coarse = fine;
  }
}

// Equal angles round the last edge, and in space Gauss's rule in the height along it. Both are
// exact for polynomials of degree below 4 order.
void Directions::make_rule(const Basis& edges, int dimensions, Index order) {
  const Vec3 first = normalized(edges[0]);
  const Vec3 pole = normalized(cross(edges[0], edges[1]));
  const Vec3 second = cross(pole, first);
  directions_.clear();
  weights_.clear();
  const Index turns = dimensions == 1 ? 1 : 2 * order;
  const double step = dimensions == 1 ? 1 : std::numbers::pi / static_cast<double>(turns);
  for (const auto [place, weight] : make_gauss_rule(dimensions == 3 ? 2 * order : 1)) {
    const double height = 2 * place - 1;
    for (Index turn = 0; turn < turns; ++turn) {
      const double angle = step * static_cast<double>(turn);
      const Vec3 around = std::cos(angle) * first + std::sin(angle) * second;
      directions_.push_back(std::sqrt(1 - square(height)) * around + height * pole);
      weights_.push_back((dimensions == 3 ? 4 : 2) * step * weight);
    }
  }
}

// K is even, so the opposite direction is the same as the opposite offset.
Tensor Directions::integral_at(double radius, Vec3 offset) const {
  const auto over_half = [&](Vec3 centre) {
    std::vector<Vec3> separations = directions_;
    for (Vec3& separation : separations) separation = radius * separation + centre;
    return kernel_.weighted_sum(separations, weights_);
  };
  if (offset == Vec3{}) return over_half(offset);
  return (over_half(offset) + over_half(-offset)) / 2;
}

}  // namespace ddforce
