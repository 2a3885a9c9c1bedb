#include "plugins/kernels/isotropic/split.hpp"

#include "core/math/gauss.hpp"
#include "core/math/smooth_sign.hpp"

namespace ddforce::isotropic {
namespace {

/// Nodes in r up to the cutoff that resolve the core and the waves, with weights r (R - F(R)) dr.
std::vector<QuadratureNode> short_range_rule(const std::vector<double>& slope, double cutoff) {
  const double radius_squared = square(cutoff) + 1;
  std::vector<double> deficit(slope.size() + 1);  // 1 - F / Rc, as ds = -dx / 2s
  for (Index k = 0; k < std::ssize(slope); ++k) {
    deficit[k + 1] = slope[k] / static_cast<double>(2 * k + 2);
  }
  std::vector<QuadratureNode> rule;
  for (double end = cutoff; end > 0;) {
    const double start =
        end < std::max(1.0, 1e-4 * cutoff) ? 0 : std::max(end / 3, end - cutoff / 4);
    for (const auto [place, weight] : gauss_rule(16)) {
      const double r = start + place * (end - start);
      const double x = (square(cutoff) - r * r) / radius_squared;
      const double smooth = std::sqrt(radius_squared) * (1 - evaluate_powers(deficit, x));
      rule.push_back({r, weight * (end - start) * r * (std::sqrt(r * r + 1) - smooth)});
    }
    end = start;
  }
  return rule;
}

}  // namespace

Split::Split(double radius, double bandwidth, double tolerance)
    : cutoff(radius), radius_squared(square(cutoff) + 1), band_squared(square(1.001 * bandwidth)) {
  const double beta = 0.95 * bandwidth;
  const std::vector<double> slope = SmoothSign(beta).quotient();
  // F' is the smooth sign of s = R / Rc. So D F = slope / Rc in x = 1 - s^2, and D = -(2 / Rc^2)
  // d/dx.
  for (const double coefficient : slope)
    derivatives[0].push_back(coefficient / std::sqrt(radius_squared));
  for (Index k = 1; k < std::ssize(slope); ++k) {
    derivatives[1].push_back(static_cast<double>(-2 * k) * slope[k] /
                             cube(std::sqrt(radius_squared)));
  }

  // R transforms to -8 pi w / k^4 with w = k^2 K_2(k) / 2, and the rest is transformed numerically.
  const std::vector<QuadratureNode> rule = short_range_rule(slope, cutoff);
  const auto exact = [&](double x) {
    const double k = std::sqrt((is_in_root ? x * x : x) * band_squared) / cutoff;
    double rest = 0;
    for (const auto [r, weight] : rule) rest += weight * std::sin(k * r);
    return k * k * (std::cyl_bessel_k(2.0, k) + k * rest) / 2;
  };
  // The core puts a term k^4 ln k into w, which a polynomial follows worst near zero. That matters
  // if the cutoff is only a few core radii, and then a series in k converges much faster than one
  // in k^2.
  constexpr double kRounding = 1e-13;
  constexpr Index kMostTerms = 300;
  for (auto terms = static_cast<Index>(0.8 * beta) + 4; terms < kMostTerms; terms *= 2) {
    filter = chebyshev_coefficients(terms, exact);
    if (std::abs(evaluate_chebyshev(filter, 0) - 1) < std::max(tolerance, kRounding)) return;
    is_in_root = true;
  }
}

}  // namespace ddforce::isotropic
