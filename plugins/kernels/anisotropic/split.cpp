#include "plugins/kernels/anisotropic/split.hpp"

#include "core/math/polynomial.hpp"

namespace ddforce::anisotropic {
namespace {

/// The transform of the spreading function, k^2 K_2(k) / 2.
double spreading_transform(double k) {
  return k < 1e-8 ? 1 : k * k * std::cyl_bessel_k(2.0, k) / 2;
}

/// The factors h_l of the long-range part, of a radius in the same unit as the cutoff.
RadialFunction long_range_factors(const Series& series, const Passband& passband, double cutoff) {
  const Index terms = series.terms();
  return [&passband, cutoff, terms,
          transform = RadialTransform(series.quantity(), passband.bandwidth(), 1, terms)](
             double radius, std::span<double> factors) {
    std::ranges::fill(factors, 0.0);
    const auto weights = transform.weights(radius / cutoff);
    for (Index i = 0; i < std::ssize(transform.wavenumbers()); ++i) {
      const double passed = passband(transform.wavenumbers()[i]);
      for (Index q = 0; q < terms; ++q) factors[q] += passed * weights[i * terms + q];
    }
  };
}

Field long_range_field(const Expansion& expansion, const Passband& passband, double cutoff,
                       double unit) {
  const Series& series = expansion.series;
  return {expansion,
          Profiles(expansion.host, text(series.name(), " long range cutoff=", cutoff),
                   series.quantity(), series.terms(), cutoff / unit,
                   long_range_factors(series, passband, cutoff / unit)),
          expansion.tolerance};
}

Field short_range_field(const Expansion& expansion, const Passband& passband, double cutoff) {
  const Series& series = expansion.series;
  const auto factors = [&series, long_range = long_range_factors(series, passband, cutoff)](
                           double radius, std::span<double> rest) {
    std::vector<double> smooth(rest.size());
    long_range(radius, smooth);
    core_factors(series.quantity(), radius, rest);
    for (Index q = 0; q < std::ssize(rest); ++q) rest[q] -= smooth[q];
  };
  return {expansion,
          Profiles(expansion.host, series.name() + " short range", series.quantity(),
                   series.terms(), cutoff, factors),
          expansion.tolerance};
}

}  // namespace

Passband::Passband(const Filter& filter, double cutoff)
    : bandwidth_(filter.bandwidth()), pieces_per_unit_(kPieces / bandwidth_), pieces_(kPieces + 1) {
  for (Index piece = 0; piece < kPieces; ++piece) {
    const auto passed = [&](double x) {
      const double wavenumber = (static_cast<double>(piece) + x) / pieces_per_unit_;
      return filter(wavenumber) * spreading_transform(wavenumber / cutoff);
    };
    std::ranges::copy(chebyshev_to_powers(chebyshev_coefficients(6, passed)),
                      pieces_[piece].begin());
  }
}

Split::Split(const Expansion& expansion, const Filter& filter, double radius)
    : cutoff(radius),
      passband(filter, cutoff),
      smooth_radius(4 * cutoff / filter.bandwidth()),
      long_range(long_range_field(expansion, passband, cutoff, smooth_radius)),
      short_range(short_range_field(expansion, passband, cutoff)) {}

}  // namespace ddforce::anisotropic
