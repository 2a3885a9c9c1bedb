#include "plugins/support/series/interaction_list.hpp"

#include "plugins/support/models/errors.hpp"

namespace ddforce::series {
namespace {

/// Calls visit(offset) for every offset of whole cells within +-reach.
template <class Visit>
void for_each_offset(Vec3 reach, const Visit& visit) {
  const auto last = [&reach](Index axis) { return static_cast<int>(reach[axis]); };
  for (int x = -last(0); x <= last(0); ++x) {
    for (int y = -last(1); y <= last(1); ++y) {
      for (int z = -last(2); z <= last(2); ++z) visit(Vec3{1.0 * x, 1.0 * y, 1.0 * z});
    }
  }
}

/// The slow part of the decay: a power of the order.
double slow_decay(Index order) {
  static const auto table = [] {
    std::array<double, kMaxChosenOrder + 1> values{};
    for (Index p = 0; p <= kMaxChosenOrder; ++p) values[p] = std::pow(p + 1, errors::kOrderPower);
    return values;
  }();
  return table[std::min(order, kMaxChosenOrder)];
}

}  // namespace

ErrorLaw::ErrorLaw(const Basis& shape, Vec3 separation) {
  const double distance = norm(separation);
  const double radius = shape.longest_diagonal() / 2;
  const Vec3 along = shape.project(separation / distance);
  const double depth = (std::abs(along.x) + std::abs(along.y) + std::abs(along.z)) / 2;
  ratio_ = errors::kSeriesRatio * radius /
           (distance - errors::kDepthWeight * depth - errors::kRadiusWeight * radius);
  amplitude_ = errors::kSeriesAmplitude / square(distance) / std::pow(radius, errors::kRadiusPower);
}

double ErrorLaw::operator()(Index order) const {
  return amplitude_ * slow_decay(order) * std::pow(ratio_, order + 1);
}

Index ErrorLaw::order_for(double bound) const {
  Index order = 0;
  for (double error = amplitude_ * ratio_; order < kMaxChosenOrder; ++order, error *= ratio_) {
    if (error * slow_decay(order) <= bound * static_cast<double>(order + 1)) break;
  }
  return order;
}

InteractionList::InteractionList(const Basis& shape, double min_distance) {
  const double near_radius = min_distance * shape.longest_diagonal();
  const auto is_near = [&](Vec3 offset) {
    return std::max({std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)}) <= 1 ||
           norm_squared(shape.combine(offset)) < square(near_radius);
  };
  const Basis dual = shape.dual();
  Vec3 reach;
  for (Index axis = 0; axis < 3; ++axis) {
    reach[axis] = 2 * std::max(1.0, std::floor(near_radius * norm(dual[axis]))) + 1;
  }
  for_each_offset(reach, [&](Vec3 offset) {
    if (is_near(offset)) {
      ++near_cells;
      return;
    }
    double share = 0;  // the parents' offset depends on the target's octant
    for (int octant = 0; octant < 8; ++octant) {
      const auto half = [&](int axis) {
        return std::floor((offset[axis] + (octant >> axis & 1)) / 2);
      };
      if (is_near({half(0), half(1), half(2)})) share += 0.125;
    }
    const Vec3 separation = shape.combine(offset);
    if (share > 0) sources.push_back({separation, share, ErrorLaw(shape, separation)});
  });
}

double InteractionList::bound_for(double budget) const {
  double bound = budget / std::sqrt(near_cells);
  for (int round = 0; round < 20; ++round) {
    const double total =
        error([bound](const Source& source) { return source.error.order_for(bound); });
    if (total <= budget) break;
    bound *= std::min(0.9, budget / total);
  }
  return bound;
}

}  // namespace ddforce::series
