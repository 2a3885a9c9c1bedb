// S is the integral over unit vectors n of C_wnpq [(n.C.n)^-1]_vp n_q f'(n.r) / 8 pi^2, where f is
// the spreading function's projection on a line. By the Funk-Hecke formula each degree of the first
// factor is thereby multiplied by -P_l'(0) g_l / (4 pi r^2). The potential's kernel has f in place
// of f', and so P_l(0) g_l / (4 pi r).
#include "plugins/kernels/anisotropic/series.hpp"

#include <numbers>
#include <numeric>

#include "core/math/gauss.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {
namespace {

/// As [harmonic][component].
using Coefficients = std::vector<double>;

std::span<double> row_of(Coefficients& coefficients, Quantity quantity, Index row) {
  return std::span(coefficients).subspan(row * quantity.components, quantity.components);
}

/// The means of the plane wave times cos(m phi) and sin(m phi) on the circle of height z.
Coefficients fourier_series(const Material& material, Quantity quantity, double z, Index degree) {
  const Index count = 2 * (degree + 1);
  std::vector<Vec3> circle(count);
  for (Index j = 0; j < count; ++j) {
    const double phi = 2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(count);
    circle[j] = {std::cos(phi), std::sin(phi), 0};
  }
  const double weight = 1 / static_cast<double>(count);
  Coefficients means(count * quantity.components);
  std::array<double, kMostComponents> wave{};
  for (Index j = 0; j < count; ++j) {
    material.plane_wave(quantity, std::sqrt(1 - z * z) * circle[j] + Vec3{0, 0, z}, wave.data());
    for (Index m = 0; m <= degree; ++m) {
      const Vec3 phase = weight * circle[m * j % count];
      add_scaled(row_of(means, quantity, 2 * m), phase.x, wave.data());
      add_scaled(row_of(means, quantity, 2 * m + 1), phase.y, wave.data());
    }
  }
  return means;
}

/// Projects the plane wave on the harmonics. Both have the same parity, so the upper half of the
/// sphere is enough.
Coefficients project(plugin::Host host, const Material& material, Quantity quantity, Index terms) {
  const Index degree = quantity.degree_of(terms - 1);
  const Harmonics harmonics(degree);
  Coefficients coefficients(quantity.harmonics_before(terms) * quantity.components);
  const auto rule = make_gauss_rule(2 * terms);
  for (const auto [place, weight] : std::span(rule).last(terms)) {
    host.checkpoint();
    const double z = 2 * place - 1;
    const Coefficients means = fourier_series(material, quantity, z, degree);
    double sectoral = 1;
    for (Index m = 0; m <= degree; ++m) {
      if (m > 0) sectoral *= harmonics.steps(m)[m].rise * std::sqrt(1 - z * z);
      double value = sectoral;
      double previous = 0;
      for (Index l = m; l <= degree; ++l) {
        const auto [rise, fall] = harmonics.steps(l)[m];
        if (l > m) previous = std::exchange(value, rise * z * value - fall * previous);
        if (l % 2 != quantity.first_degree) continue;
        for (const Index h : {2 * m, 2 * m + 1}) {
          add_scaled(row_of(coefficients, quantity, quantity.harmonics_before(l / 2) + h),
                     2 * weight * value, &means[h * quantity.components]);
        }
      }
    }
  }
  return coefficients;
}

Coefficients expand(plugin::Host host, const Material& material, Quantity quantity, Index terms) {
  Coefficients coefficients = project(host, material, quantity, terms);
  double at_equator = quantity.is_even() ? 1 : -1;  // P_l(0), or -P_l'(0)
  for (Index q = 0; q < terms; ++q) {
    for (Index h = quantity.harmonics_before(q); h < quantity.harmonics_before(q + 1); ++h) {
      for (double& value : row_of(coefficients, quantity, h))
        value *= at_equator * std::numbers::inv_pi / 4;
    }
    at_equator *= -quantity.growth_at_equator(q);
  }
  return coefficients;
}

/// The mean square of each term of K.
std::vector<double> spectrum(const Material& material, Quantity quantity,
                             std::span<const double> coefficients) {
  std::vector<double> powers;
  std::vector<double> tensor(quantity.tensor_size);
  const Index harmonics = std::ssize(coefficients) / quantity.components;
  for (Index q = 0; quantity.harmonics_before(q) < harmonics; ++q) {
    double& power = powers.emplace_back(0);
    for (Index h = quantity.harmonics_before(q); h < quantity.harmonics_before(q + 1); ++h) {
      material.write_tensor(quantity, &coefficients[h * quantity.components], tensor.data());
      for (const double value : tensor) power += value * value;
    }
  }
  return powers;
}

/// The number of terms that leave out little enough.
Index terms_within(std::span<const double> powers, double tolerance) {
  double allowed =
      square(errors::kCrystalSeriesShare * tolerance) * std::reduce(powers.begin(), powers.end());
  Index terms = std::ssize(powers);
  for (; terms > 1 && powers[terms - 1] <= allowed; --terms) allowed -= powers[terms - 1];
  return terms;
}

/// Expands ever further, until a few terms beyond those to keep are seen to be negligible.
Coefficients converged_series(plugin::Host host, const Material& material, Quantity quantity,
                              double tolerance, Index qmax) {
  constexpr Index kMostTerms = kLargestQmax + 1;
  for (Index kept = std::max<Index>(16, qmax + 1);; kept = std::min(2 * kept, kMostTerms)) {
    const Index terms = kept + kept / 4;
    Coefficients coefficients = expand(host, material, quantity, terms);
    const auto powers = spectrum(material, quantity, coefficients);
    const Index needed = terms_within(powers, tolerance);
    if (needed <= kept || (qmax > 0 && kept == kMostTerms)) {
      coefficients.resize(quantity.harmonics_before(qmax > 0 ? qmax + 1 : needed) *
                          quantity.components);
      return coefficients;
    }
    if (kept == kMostTerms) {
      const double rest = std::reduce(powers.begin() + kept, powers.end()) /
                          std::reduce(powers.begin(), powers.end());
      throw Error(DDF_UNSUPPORTED,
                  "this stiffness is too anisotropic for the tolerance: at the largest qmax, ",
                  kLargestQmax, ", the series is still off by ", rounded(std::sqrt(rest)),
                  "; make tol at least ",
                  rounded(2 * std::sqrt(rest) / (errors::kCrystalSeriesShare * tolerance)),
                  " times larger, or set qmax to accept that error");
    }
  }
}

}  // namespace

Harmonics::Harmonics(Index degree) {
  const auto rise = [](double l, double m) { return std::sqrt((4 * l * l - 1) / (l * l - m * m)); };
  steps_.push_back({1, 0});
  for (Index row = 1; row <= degree; ++row) {
    const auto l = static_cast<double>(row);
    for (Index column = 0; column < row; ++column) {
      const auto m = static_cast<double>(column);
      steps_.push_back({rise(l, m), column + 1 < row ? rise(l, m) / rise(l - 1, m) : 0});
    }
    steps_.push_back({std::sqrt((2 * l + 1) / (row == 1 ? 1 : 2 * l)), 0});
  }
}

Series::Series(plugin::Host host, const Material& material, Quantity quantity, double tolerance,
               Index qmax)
    : quantity_(quantity),
      table_(host.table(
          text(material.name, quantity.label(), " series v2 qmax=", qmax, " tolerance=", tolerance),
          [&](plugin::TableSink sink) {
            const auto series = converged_series(host, material, quantity, tolerance, qmax);
            std::ranges::copy(series, sink.allocate<double>(std::ssize(series)).begin());
          })),
      shares_(spectrum(material, quantity, table_.as<double>())),
      mean_square_(std::reduce(shares_.begin(), shares_.end())),
      significant_terms_(terms_within(shares_, tolerance)),
      harmonics_(degree()),
      name_(
          text(material.name, quantity.label(), " qmax=", terms() - 1, " tolerance=", tolerance)) {
  for (double& share : shares_) share /= mean_square_;
}

}  // namespace ddforce::anisotropic
