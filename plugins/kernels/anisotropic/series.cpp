// S is the integral over unit vectors n of C_wnpq [(n.C.n)^-1]_vp n_q f'(n.r) / 8 pi^2, where f is
// the spreading function's projection on a line. By the Funk-Hecke formula each degree of the first
// factor is thereby multiplied by -P_l'(0) g_l / (4 pi r^2).
#include "plugins/kernels/anisotropic/series.hpp"

#include <numbers>
#include <numeric>

#include "core/math/gauss.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {
namespace {

using Coefficients = std::vector<ForceStress>;

/// C_wnpq [(n.C.n)^-1]_vp n_q.
ForceStress plane_wave(const Material& material, Vec3 n) {
  ForceStress wave{};
  for (Index v = 0; v < 3; ++v) {
    const Stress stress = material.stress_of(material.displacement(n, Basis::identity()[v]), n);
    std::ranges::copy(stress.voigt, &wave[6 * v]);
  }
  return wave;
}

/// The means of plane_wave times cos(m phi) and sin(m phi) on the circle of height z.
Coefficients fourier_series(const Material& material, double z, Index degree) {
  const Index count = 2 * (degree + 1);
  std::vector<Vec3> circle(count);
  for (Index j = 0; j < count; ++j) {
    const double phi = 2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(count);
    circle[j] = {std::cos(phi), std::sin(phi), 0};
  }
  const double weight = 1 / static_cast<double>(count);
  Coefficients means(count);
  for (Index j = 0; j < count; ++j) {
    const ForceStress wave = plane_wave(material, std::sqrt(1 - z * z) * circle[j] + Vec3{0, 0, z});
    for (Index m = 0; m <= degree; ++m) {
      add_scaled(means[2 * m], weight * circle[m * j % count].x, wave);
      add_scaled(means[2 * m + 1], weight * circle[m * j % count].y, wave);
    }
  }
  return means;
}

/// Projects plane_wave on the harmonics. Both are odd, so the upper half of the sphere is enough.
Coefficients project(plugin::Host host, const Material& material, Index terms) {
  const Index degree = 2 * terms - 1;
  const Harmonics harmonics(degree);
  Coefficients coefficients(Harmonics::before(terms));
  const auto rule = make_gauss_rule(2 * terms);
  for (const auto [place, weight] : std::span(rule).last(terms)) {
    host.checkpoint();
    const double z = 2 * place - 1;
    const Coefficients means = fourier_series(material, z, degree);
    double sectoral = 1;
    for (Index m = 0; m <= degree; ++m) {
      if (m > 0) sectoral *= harmonics.steps(m)[m].rise * std::sqrt(1 - z * z);
      double value = sectoral;
      double previous = 0;
      for (Index l = m; l <= degree; ++l) {
        const auto [rise, fall] = harmonics.steps(l)[m];
        if (l > m) previous = std::exchange(value, rise * z * value - fall * previous);
        if (l % 2 == 0) continue;
        for (const Index h : {2 * m, 2 * m + 1}) {
          add_scaled(coefficients[Harmonics::before(l / 2) + h], 2 * weight * value, means[h]);
        }
      }
    }
  }
  return coefficients;
}

Coefficients expand(plugin::Host host, const Material& material, Index terms) {
  Coefficients coefficients = project(host, material, terms);
  double slope = 1;  // P_l'(0)
  for (Index q = 0; q < terms; ++q) {
    for (Index h = Harmonics::before(q); h < Harmonics::before(q + 1); ++h) {
      for (double& value : coefficients[h]) value *= -slope * std::numbers::inv_pi / 4;
    }
    slope *= -static_cast<double>(2 * q + 3) / static_cast<double>(2 * q + 2);
  }
  return coefficients;
}

/// The mean square of each term of K.
std::vector<double> spectrum(const Material& material, std::span<const ForceStress> coefficients) {
  std::vector<double> powers;
  for (Index q = 0; Harmonics::before(q) < std::ssize(coefficients); ++q) {
    double& power = powers.emplace_back(0);
    for (Index h = Harmonics::before(q); h < Harmonics::before(q + 1); ++h) {
      for (const double value : material.tensor_of(coefficients[h])) power += value * value;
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
Coefficients converged_series(plugin::Host host, const Material& material, double tolerance,
                              Index qmax) {
  constexpr Index kMostTerms = kLargestQmax + 1;
  for (Index kept = std::max<Index>(16, qmax + 1);; kept = std::min(2 * kept, kMostTerms)) {
    const Index terms = kept + kept / 4;
    Coefficients coefficients = expand(host, material, terms);
    const auto powers = spectrum(material, coefficients);
    const Index needed = terms_within(powers, tolerance);
    if (needed <= kept || (qmax > 0 && kept == kMostTerms)) {
      coefficients.resize(Harmonics::before(qmax > 0 ? qmax + 1 : needed));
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

Series::Series(plugin::Host host, const Material& material, double tolerance, Index qmax)
    : table_(host.table(text(material.name, " series v2 qmax=", qmax, " tolerance=", tolerance),
                        [&](plugin::TableSink sink) {
                          const auto series = converged_series(host, material, tolerance, qmax);
                          std::ranges::copy(series,
                                            sink.allocate<ForceStress>(std::ssize(series)).begin());
                        })),
      shares_(spectrum(material, table_.as<ForceStress>())),
      mean_square_(std::reduce(shares_.begin(), shares_.end())),
      significant_terms_(terms_within(shares_, tolerance)),
      harmonics_(degree()),
      name_(text(material.name, " qmax=", terms() - 1, " tolerance=", tolerance)) {
  for (double& share : shares_) share /= mean_square_;
}

}  // namespace ddforce::anisotropic
