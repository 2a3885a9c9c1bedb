#include "plugins/kernels/anisotropic/profiles.hpp"

#include <numbers>
#include <numeric>

#include "core/math/gauss.hpp"

namespace ddforce::anisotropic {
namespace {

constexpr Index kPanelOrder = 24;

using Panel = std::array<double, kPanelOrder>;

/// Adds the weighted sum of P_l(t) over a panel's nodes to the sum of every second degree.
void add_legendre(const Panel& t, const Panel& weights, Index first_degree,
                  std::span<double> sums) {
  Panel between = weights;  // of the degree below; that of -1 is multiplied by zero
  Panel wanted{};
  for (Index i = 0; i < kPanelOrder; ++i) wanted[i] = weights[i] * (first_degree == 0 ? 1 : t[i]);
  auto l = static_cast<double>(first_degree);
  for (double& sum : sums) {
    sum += std::reduce(wanted.begin(), wanted.end());
    const double fall = l / (l + 1);
    const double next_fall = (l + 1) / (l + 2);
    for (Index i = 0; i < kPanelOrder; ++i) {
      between[i] = (1 + fall) * t[i] * wanted[i] - fall * between[i];
      wanted[i] = (1 + next_fall) * t[i] * between[i] - next_fall * wanted[i];
    }
    l += 2;
  }
}

/// The coefficients of T_k(2x - 1), as [k][term], of a function of x in [0, 1].
std::vector<double> chebyshev_terms(Index count, Index terms, const RadialFunction& function) {
  std::vector<double> coefficients(count * terms);
  std::vector<double> values(terms);
  const auto n = static_cast<double>(count);
  for (Index node = 0; node < count; ++node) {
    const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / n;
    function((1 + std::cos(angle)) / 2, values);
    for (Index k = 0; k < count; ++k) {
      const double weight = (k == 0 ? 1 : 2) / n * std::cos(static_cast<double>(k) * angle);
      for (Index q = 0; q < terms; ++q) coefficients[k * terms + q] += weight * values[q];
    }
  }
  return coefficients;
}

}  // namespace

// g_l = -r^2 / P_l'(0) times the integral over [-1, 1] of P_l(t) f'(r t), where
// f(s) = 3 / (4 (s^2 + 1)^(5/2)). For even l it is r / P_l(0) times that of P_l(t) f(r t). With t =
// sin(angle), panels grow away from the peak at 1 / r until the oscillation of P_l limits them.
void core_factors(Quantity quantity, double radius, std::span<double> factors) {
  std::ranges::fill(factors, 0.0);
  const auto& rule = gauss_rule(kPanelOrder);
  const double widest = kPanelOrder / static_cast<double>(2 * factors.size() + 24);
  for (double start = 0; start < std::numbers::pi / 2;) {
    const double end =
        std::min({std::max(1 / radius, 3 * start), start + widest, std::numbers::pi / 2});
    Panel t{};
    Panel weights{};
    for (Index i = 0; i < kPanelOrder; ++i) {
      const double angle = std::lerp(start, end, rule[i].place);
      t[i] = std::sin(angle);
      const double blur = 1 / (square(radius * t[i]) + 1);
      const double spread = 0.75 * square(blur) * std::sqrt(blur) *
                            (quantity.is_even() ? 1 : 5 * radius * t[i] * blur);  // f, or -f'
      weights[i] = 2 * (end - start) * rule[i].weight * std::cos(angle) * spread;
    }
    add_legendre(t, weights, quantity.first_degree, factors);
    start = end;
  }
  double scale = quantity.is_even() ? radius : radius * radius;
  for (Index q = 0; q < std::ssize(factors); ++q) {
    factors[q] *= scale;
    scale /= -quantity.growth_at_equator(q);
  }
}

Profiles::Profiles(plugin::Host host, const std::string& name, Quantity quantity, Index terms,
                   double reach, const RadialFunction& factors)
    : name_(text(name, " reach=", reach)), bins_(reach) {
  const auto build = [&](plugin::TableSink sink) {
    const Index size = kCoefficients * terms;
    const auto table = sink.allocate<double>(bins_.count() * size);
    host.parallel_for(bins_.count(), [&](Index bin, int /*thread*/) {
      const auto profiles = [&](double place, std::span<double> values) {
        const double nearness = std::lerp(bins_.edge(bin), bins_.edge(bin + 1), place);
        factors(std::sqrt(1 / nearness - 1), values);
        const double ratio = std::sqrt(1 - nearness);  // r / R
        for (double& value : values) value /= quantity.is_even() ? ratio : cube(ratio);
      };
      std::ranges::copy(chebyshev_terms(kCoefficients, terms, profiles), &table[bin * size]);
    });
  };
  table_ = host.table(text("anisotropic profiles v1 terms=", terms, " of ", name_), build);
}

void Profiles::evaluate(double nearness, std::span<double> profiles) const {
  const Index terms = std::ssize(profiles);
  const Index bin = bins_.find(nearness);
  const double x = 2 * (nearness - bins_.edge(bin)) / (bins_.edge(bin + 1) - bins_.edge(bin)) - 1;
  std::array<double, kCoefficients> chebyshev{1, x};
  for (Index k = 2; k < kCoefficients; ++k)
    chebyshev[k] = 2 * x * chebyshev[k - 1] - chebyshev[k - 2];
  const double* coefficients = &table_.as<double>()[bin * kCoefficients * terms];
  for (Index q = 0; q < terms; ++q) {
    double sum = 0;
    for (Index k = 0; k < kCoefficients; ++k) sum += chebyshev[k] * coefficients[k * terms + q];
    profiles[q] = sum;
  }
}

}  // namespace ddforce::anisotropic
