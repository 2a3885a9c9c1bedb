#include "plugins/kernels/anisotropic/patches.hpp"

#include <numbers>

namespace ddforce::anisotropic {

// More patches lower the degree of their polynomials, but miss the cache more often. For copper the
// time hardly changes from 9 to 20 divisions.
Patches::Patches(const Series& series, bool has_mirrors, int simd)
    : series_(series),
      routines_(pick_series_routines(simd)),
      has_mirrors_(has_mirrors),
      divisions_(std::min<Index>(8 + 2 * series.significant_terms() / 5, 32)) {
  if (has_mirrors) divisions_ = (divisions_ + 1) / 2;
}

Vec3 Patches::direction(Index patch, double u, double v) const {
  const auto on_face = [this](Index division, double place) {
    const double x =
        (static_cast<double>(2 * division + 1) + place) / static_cast<double>(divisions_);
    return has_mirrors_ ? x / 2 : x - 1;
  };
  const Index face = patch / (divisions_ * divisions_);
  Vec3 point;
  point[face] = 1;
  point[(face + 1) % 3] = on_face(patch / divisions_ % divisions_, u);
  point[(face + 2) % 3] = on_face(patch % divisions_, v);
  return normalized(point);
}

std::vector<double> Patches::fit(Index patch, Index degree) const {
  const Index nodes = degree + 1;
  const Index width = series_.terms() * series_.quantity().components;  // at one direction
  const auto chebyshev = [n = static_cast<double>(nodes)](Index k, Index node) {
    return std::cos(std::numbers::pi * static_cast<double>(k * (2 * node + 1)) / (2 * n));
  };
  std::vector<Vec3> directions;
  std::vector<double> weights;  // of a node in a coefficient
  for (Index a = 0; a < nodes; ++a) {
    for (Index b = 0; b < nodes; ++b) {
      directions.push_back(direction(patch, chebyshev(1, a), chebyshev(1, b)));
      weights.push_back((a == 0 ? 1 : 2) * chebyshev(a, b) / static_cast<double>(nodes));
    }
  }
  std::vector<double> values(nodes * nodes * width);
  routines_.terms(series_, directions, values.data());

  std::vector<double> coefficients(polynomials_below(nodes) * width);
  std::vector<double> along_v;  // the coefficient of T_i(u), at each node of v
  for (Index i = 0; i < nodes; ++i) {
    along_v.assign(nodes * width, 0);
    for (Index a = 0; a < nodes; ++a)
      add_scaled(along_v, weights[i * nodes + a], &values[a * nodes * width]);
    for (Index j = 0; i + j < nodes; ++j) {
      const auto row =
          std::span(coefficients).subspan((polynomials_below(i + j) + j) * width, width);
      for (Index b = 0; b < nodes; ++b)
        add_scaled(row, weights[j * nodes + b], &along_v[b * width]);
    }
  }
  return coefficients;
}

}  // namespace ddforce::anisotropic
