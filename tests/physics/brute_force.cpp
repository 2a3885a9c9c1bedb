#include "tests/physics/brute_force.hpp"

#include "core/math/gauss.hpp"

namespace ddforce::tests {
namespace {

/// mu / 8 pi R_,ipp b_m (e_ima dl_b + e_imb dl_a) + mu / (4 pi (1 - nu)) b_m e_imk (R_,iab -
/// delta_ab R_,ipp) dl_k, with R_,iab = 3 r_i r_a r_b / R^5 - (delta_ia r_b + ...) / R^3.
Stress element_stress(Vec3 r, Vec3 burgers, Vec3 line) {
  constexpr std::array<std::array<Index, 2>, 6> kVoigt{
      {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};
  const double squared = norm_squared(r) + 1;
  const double third = 1 / (squared * std::sqrt(squared));
  const double fifth = third / squared;
  const Vec3 laplacian_gradient = (3 * norm_squared(r) * fifth - 5 * third) * r;
  const Vec3 g = cross(laplacian_gradient, burgers);
  const Vec3 c = cross(burgers, line);
  Stress stress;
  for (Index s = 0; s < 6; ++s) {
    const auto [a, b] = kVoigt[s];
    const double delta = a == b ? 1 : 0;
    const double contracted = 3 * dot(c, r) * r[a] * r[b] * fifth -
                              (c[a] * r[b] + c[b] * r[a] + delta * dot(c, r)) * third;
    stress[s] = kMu / (8 * kPi) * (g[a] * line[b] + g[b] * line[a]) +
                kMu / (4 * kPi * (1 - kNu)) * (contracted - delta * dot(c, laplacian_gradient));
  }
  return stress;
}

double distance(Vec3 x, const Straight& segment) {
  const Vec3 line = segment.end - segment.start;
  const double along = dot(x - segment.start, line) / std::max(norm_squared(line), 1e-300);
  return norm(segment.start + std::clamp(along, 0.0, 1.0) * line - x);
}

/// Calls add(u, x, weight) along a segment, on panels shorter than their distance from `other`.
template <class Add>
void integrate(const Straight& along, const Straight& other, const Add& add, double from = 0,
               double width = 1) {
  const Vec3 line = along.end - along.start;
  if (width * norm(line) >
      std::hypot(distance(along.start + (from + width / 2) * line, other), 1)) {
    integrate(along, other, add, from, width / 2);
    return integrate(along, other, add, from + width / 2, width / 2);
  }
  for (const auto [place, weight] : gauss_rule(10)) {
    const double u = from + width * place;
    add(u, along.start + u * line, width * weight);
  }
}

Stress segment_stress(const Straight& source, Vec3 x) {
  Stress sum;
  integrate(source, {x, x, {}}, [&](double /*u*/, Vec3 position, double weight) {
    sum += element_stress(x - position, source.burgers, weight * (source.end - source.start));
  });
  return sum;
}

Straight straight(const Network& network, Index i) {
  return {network.positions[network.links[i][0]], network.positions[network.links[i][1]],
          network.burgers[i]};
}

}  // namespace

std::array<Vec3, 2> brute_pair_forces(const Straight& target, const Straight& source) {
  std::array<Vec3, 2> forces{};
  integrate(target, source, [&](double u, Vec3 x, double weight) {
    const Vec3 force =
        weight * cross(segment_stress(source, x) * target.burgers, target.end - target.start);
    forces[0] += (1 - u) * force;
    forces[1] += u * force;
  });
  return forces;
}

std::vector<Vec3> brute_forces(const Network& network) {
  std::vector<Vec3> forces(network.node_count());
  for (Index i = 0; i < network.segment_count(); ++i) {
    for (Index j = 0; j < network.segment_count(); ++j) {
      const auto [first, second] = brute_pair_forces(straight(network, i), straight(network, j));
      forces[network.links[i][0]] += first;
      forces[network.links[i][1]] += second;
    }
  }
  return forces;
}

std::vector<Stress> brute_stress(const Network& network, const std::vector<Vec3>& points) {
  std::vector<Stress> stress(points.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (Index i = 0; i < network.segment_count(); ++i) {
      stress[k] += segment_stress(straight(network, i), points[k]);
    }
  }
  return stress;
}

}  // namespace ddforce::tests
