#include "plugins/kernels/anisotropic/hinges.hpp"

#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {

HingeRules::HingeRules(const ArcRules& arcs, double tolerance)
    : arcs_(arcs), tolerance_(tolerance), digits_(-std::log(errors::kCrystalArcShare * tolerance)) {
  constexpr int kLongestPower = 84;
  for (int power = 0; power < kLongestPower; ++power) {
    const double length = std::exp2(power / 2.0);
    const double stretch = std::asinh(length);
    const Index order = order_for(stretch, errors::kCoreHeightOnRay) + 1;
    if (order > kMaxStoredGaussOrder) break;
    auto& rule = along_rays_.emplace_back();
    for (const auto [place, weight] : gauss_rule(order)) {
      rule.push_back({std::sinh(place * stretch) / length,
                      weight * stretch * std::cosh(place * stretch) / length});
    }
  }
}

// The error falls as the square of the sum of the ellipse's semi-axes for each point.
Index HingeRules::order_for(double length, double height) const {
  const double ellipse = (height + std::hypot(length, height)) / length;
  return static_cast<Index>(std::ceil(digits_ / (2 * std::acosh(ellipse))));
}

bool HingeRules::add_ray(Vec3 end, double p, double q, double weight, Hinge& hinge) const {
  const Index power = std::ilogb(std::max(norm_squared(end), 0.5)) + 1;
  if (power >= std::ssize(along_rays_)) return false;
  hinge.rays[hinge.count++] = {end, p, q, weight, along_rays_[power]};
  return true;
}

bool HingeRules::add_triangle(Vec3 side, Vec3 edge, bool is_first, Hinge& hinge) const {
  constexpr double kWidestStretch = 5;
  const double length = norm(edge);
  const double start = dot(side, edge) / length;
  const double height = std::sqrt(std::max(norm_squared(side) - square(start), 0.0) + 1);
  const double low = std::asinh(start / height);
  const double stretch = std::asinh((start + length) / height) - low;
  // The direction turns fastest at the point nearest to the foot. The rule is for an arc that
  // turned as fast all along.
  const double nearest = std::clamp(0.0, start, start + length);
  const double angle = stretch * height / std::hypot(height, nearest);
  if (!(stretch > 1e-4 && stretch < kWidestStretch && angle < std::numbers::pi)) return false;
  const Index order = std::max<Index>(arcs_.rule(std::sqrt(std::tan(angle / 4)), height).order + 1,
                                      order_for(stretch, std::numbers::pi / 2));
  if (order > kMaxStoredGaussOrder) return false;
  for (const auto [place, weight] : gauss_rule(order)) {
    const double rising = std::exp(low + place * stretch);
    const double w = (height * (rising - 1 / rising) / 2 - start) / length;
    const double slope = stretch * height * (rising + 1 / rising) / 2 / length;
    if (!add_ray(side + w * edge, is_first ? 1 : w, is_first ? w : 1, weight * slope, hinge))
      return false;
  }
  return true;
}

bool HingeRules::plan(const ddf_pair& pair, Hinge& hinge) const {
  const Vec3 first = Vec3::from(pair.first_line);
  const Vec3 second = Vec3::from(pair.second_line);
  // A gap between the ends changes the forces by about its width, in core radii.
  const double slack_squared = square(0.01 * tolerance_);
  for (const double u : {-0.5, 0.5}) {
    for (const double v : {-0.5, 0.5}) {
      if (norm_squared(Vec3::from(pair.offset) + u * first - v * second) > slack_squared) continue;
      const Vec3 a = -2 * u * first;
      const Vec3 b = 2 * v * second;
      hinge.ends = {u, v};
      hinge.is_folded = norm_squared(a + b) <= slack_squared;
      hinge.count = 0;
      if (hinge.is_folded) return add_ray(a, 1, -1, 1, hinge);
      return add_triangle(a, b, true, hinge) && add_triangle(b, a, false, hinge);
    }
  }
  return false;
}

}  // namespace ddforce::anisotropic
