#include "core/periodic/lattice_sum.hpp"

#include <numbers>

#include "core/math/gauss.hpp"

namespace ddforce {

double distance_between(const Tensor& a, const Tensor& b) {
  double sum = 0;
  for (Index c = 0; c < 54; ++c) sum += square(a[c] - b[c]);
  return std::sqrt(sum);
}

LatticeSum::LatticeSum(const Kernel& kernel, const Basis& edges, int dimensions,
                       std::span<const Coordinates> excluded, double tolerance)
    : kernel_(kernel),
      edges_(edges),
      dimensions_(dimensions),
      excluded_(excluded),
      sharpness_(std::min(3 - std::log(tolerance), 34.0)),
      step_(sharpness_) {
  const double cell = edges.longest_edge();
  allowed_error_ =
      tolerance * distance_between(weighted_sum({cell * Vec3{0.48, 0.6, 0.64}}, {1}), {});

  // The window's spectrum must end before the lattice's lowest wavenumber, 2 pi / cell or more.
  const auto probes = [&] {
    return std::array{total({0.9, -0.35, 0.6}), total({-0.2, 0.75, 0.45})};
  };
  double start = cell;
  double width = 1.08 * sharpness_ / std::numbers::pi * cell;
  set_window(start, width);
  for (auto narrow = probes(); start < 25 * cell;) {
    set_window(1.3 * start + 0.3 * cell, 1.03 * width);
    const auto wide = probes();
    if (distance_between(narrow[0], wide[0]) + distance_between(narrow[1], wide[1]) <
        allowed_error_)
      break;
    start = start_;
    width = width_;
    narrow = wide;
  }
  set_window(start, width);
}

void LatticeSum::set_window(double start, double width) {
  start_ = start;
  width_ = width;
  const double farthest = start + width + edges_.longest_diagonal();
  images_.clear();
  for (const Coordinates offset : excluded_)
    images_.push_back({edges_.combine(to_vec3(offset)), true});
  std::vector<Coordinates> sorted(excluded_.begin(), excluded_.end());
  std::ranges::sort(sorted);
  for_each_offset(
      static_cast<std::int32_t>(farthest * edges_.dual().longest_edge()), [&](Coordinates offset) {
        const bool on_lattice =
            (dimensions_ > 1 || offset[1] == 0) && (dimensions_ > 2 || offset[2] == 0);
        const Vec3 shift = edges_.combine(to_vec3(offset));
        if (on_lattice && norm(shift) < farthest && !std::ranges::binary_search(sorted, offset)) {
          images_.push_back({shift, false});
        }
      });
}

double LatticeSum::window(double distance) const {
  return (1 - step_(2 * (distance - start_) / width_ - 1)) / 2;
}

Vec3 LatticeSum::open_part(Vec3 u) const {
  for (Index axis = 0; axis < dimensions_; ++axis) u[axis] = 0;
  return edges_.combine(u);
}

Tensor LatticeSum::images(Vec3 u) const {
  const Vec3 across = open_part(u);
  const Vec3 along = edges_.combine(u) - across;
  std::vector<Vec3> separations;
  std::vector<double> weights;
  for (const auto& [shift, excluded] : images_) {
    const double weight = window(norm(along + shift)) - (excluded ? 1 : 0);
    if (weight == 0) continue;
    separations.push_back(along + shift + across);
    weights.push_back(weight);
  }
  return weighted_sum(separations, weights);
}

Tensor LatticeSum::integral(Vec3 u) const {
  if (dimensions_ == 3) return {};
  // Distances across the window's slope, then from there to infinity as end / place.
  std::vector<QuadratureNode> distances;
  const double end = start_ + width_;
  for (const auto [place, weight] : gauss_rule(kMaxStoredGaussOrder)) {
    const double distance = start_ + place * width_;
    distances.push_back({distance, weight * width_ * (1 - window(distance))});
  }
  for (const auto [place, weight] : gauss_rule(10)) {
    distances.push_back({end / place, weight * end / square(place)});
  }

  const Vec3 first = normalized(edges_[0]);
  const Vec3 second = normalized(cross(edges_[2], edges_[0]));
  const Index turns =
      dimensions_ == 1 ? 2 : 2 * static_cast<Index>(sharpness_ + 8 * start_ / norm(edges_[0]));
  const double step = 2 * std::numbers::pi / static_cast<double>(turns);
  std::vector<Vec3> separations;
  std::vector<double> weights;
  for (const auto [distance, weight] : distances) {
    for (Index turn = 0; turn < turns; ++turn) {
      const double angle = step * static_cast<double>(turn);
      separations.push_back(open_part(u) +
                            distance * (std::cos(angle) * first + std::sin(angle) * second));
      weights.push_back(dimensions_ == 1
                            ? weight / norm(edges_[0])
                            : weight * distance * step / norm(cross(edges_[0], edges_[1])));
    }
  }
  return weighted_sum(separations, weights);
}

Tensor LatticeSum::total(Vec3 u) const {
  Tensor sum = images(u);
  std::ranges::transform(sum, integral(u), sum.begin(), std::plus());
  return sum;
}

Tensor LatticeSum::weighted_sum(const std::vector<Vec3>& separations,
                                const std::vector<double>& weights) const {
  Tensor sum{};
  std::array<Tensor, 64> tensors;
  for (std::size_t first = 0; first < weights.size(); first += tensors.size()) {
    const std::size_t count = std::min(tensors.size(), weights.size() - first);
    kernel_.tensor(std::span(separations).subspan(first, count), tensors);
    for (std::size_t i = 0; i < count; ++i) {
      for (Index c = 0; c < 54; ++c) sum[c] += weights[first + i] * tensors[i][c];
    }
  }
  return sum;
}

}  // namespace ddforce
