#include "plugins/kernels/anisotropic/arcs.hpp"

#include "core/math/gauss.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {
namespace {

/// The share of each odd frequency m along a great circle, on average over all circles. That of
/// degree l is 2 a((l - m) / 2) a((l + m) / 2), with a(k) = binomial(2k, k) / 4^k.
std::vector<double> frequency_shares(std::span<const double> shares) {
  const Index terms = std::ssize(shares);
  std::vector<double> a(2 * terms, 1.0);
  for (Index k = 1; k < 2 * terms; ++k) a[k] = a[k - 1] * (1 - 0.5 / static_cast<double>(k));
  std::vector<double> frequencies(terms + 1);
  for (Index q = 0; q < terms; ++q) {
    for (Index p = 0; p <= q; ++p) frequencies[p] += 2 * a[q - p] * a[q + p + 1] * shares[q];
  }
  // The core adds a factor of degree two to the lowest terms.
  for (Index p = std::min<Index>(terms, 2); p > 0; --p)
    frequencies[p] = std::max(frequencies[p], frequencies[p - 1]);
  return frequencies;
}

/// The core factors are not analytic at infinity: degree l has a term c_l ln(R) / R^4, which is the
/// logarithmic term of 2F1(a, b; a + b + 2; r^2 / R^2) with a = l/2 + 1 and b = (l - 3)/2.
double logarithm_size(std::span<const double> shares) {
  double sum = 0;
  for (Index term = 0; term < std::ssize(shares); ++term) {
    const auto q = static_cast<double>(term);
    sum += shares[term] * square((q + 1.5) * (q + 2.5) * (q - 1) * q);
  }
  return std::sqrt(sum);
}

double wave_error(std::span<const QuadratureNode> rule, double largest_tau,
                  std::span<const double> frequencies) {
  const double half_angle = 2 * std::atan(largest_tau);
  double sum = 0;
  for (Index p = 0; p < std::ssize(frequencies); ++p) {
    const auto m = static_cast<double>(2 * p + 1);
    double error = -std::sin(m * half_angle) / m;
    for (const auto [place, weight] : rule) {
      const double tau = largest_tau * (2 * place - 1);
      error += 2 * largest_tau * weight / (1 + tau * tau) * std::cos(2 * m * std::atan(tau));
    }
    sum += frequencies[p] * square(error / half_angle);
  }
  return std::sqrt(sum);
}

/// For ln(R) / R^4 on an arc that ends at infinity, where 1 / R rises with the slope 1 / height.
/// For the potential it is divided by the cosine, which is height / R.
double logarithm_error(Quantity quantity, std::span<const QuadratureNode> rule, double largest_tau,
                       double height) {
  const double power = quantity.is_even() ? 3 : 4;
  double error = 1 / square(power + 1);
  for (const auto [x, weight] : rule)
    error += weight * cube(x) * (quantity.is_even() ? 1 : x) * std::log(x);
  return std::abs(error) * std::pow(4 * largest_tau / (1 + square(largest_tau)), power) /
         square(square(height));
}

}  // namespace

ArcRules::ArcRules(Quantity quantity, std::span<const double> shares, double tolerance) {
  rules_ = {choose(quantity, shares, 1, tolerance),
            choose(quantity, shares, kCoreHeight, tolerance)};
  for (Index padding = 0; padding < 16; ++padding) append(0, 0);
}

ArcRules::Classes ArcRules::choose(Quantity quantity, std::span<const double> shares,
                                   double least_height, double tolerance) {
  const auto frequencies = frequency_shares(shares);
  const double logarithm = logarithm_size(shares);
  auto nodes = make_gauss_rule(1);
  Rule current{0, 0};
  Classes classes{};
  for (Index index = 0; index < kClasses; ++index) {
    const double tau = square(static_cast<double>(index + 1) / kClasses);
    const auto error = [&] {
      return std::hypot(wave_error(nodes, tau, frequencies),
                        logarithm * logarithm_error(quantity, nodes, tau, least_height));
    };
    while (std::ssize(nodes) < kLargestOrder && error() > errors::kCrystalArcShare * tolerance) {
      nodes = make_gauss_rule(std::min(std::ssize(nodes) * 17 / 16 + 1, kLargestOrder));
    }
    if (std::ssize(nodes) > current.order) {
      current = {static_cast<int32_t>(places_.first.size()), static_cast<int32_t>(nodes.size())};
      for (const auto [place, weight] : nodes) append(2 * place - 1, 2 * weight);
    }
    classes[index] = current;
  }
  return classes;
}

void ArcRules::append(double place, double weight) {
  places_.first.push_back(static_cast<float>(place));
  places_.second.push_back(place);
  weights_.first.push_back(static_cast<float>(weight));
  weights_.second.push_back(weight);
}

}  // namespace ddforce::anisotropic
