#include "plugins/kernels/anisotropic/filter.hpp"

#include <Eigen/QR>
#include <numbers>

#include "core/math/gauss.hpp"

namespace ddforce::anisotropic {
namespace {

/// Enough for the longest series. Such a mesh is fine, but it spares a sharply peaked crystal the
/// sum over periodic images, which takes minutes.
constexpr double kLargestBandwidth = 400;
/// The fit covers radii from one cutoff to this many. Its error falls off by itself beyond.
constexpr double kFittedReach = 4;

/// j_l(x): upwards while l < x, and then by ratios from above, each being stable there.
void spherical_bessels(double x, std::span<double> values) {
  const Index last = std::ssize(values) - 1;
  const Index turn = std::min(static_cast<Index>(x), last);
  if (turn < last) {
    double ratio = 0;
    for (Index l = last + 16 + last / 4; l > turn; --l) {
      ratio = x / (static_cast<double>(2 * l + 1) - x * ratio);
      if (l <= last) values[l] = ratio;
    }
  }
  double previous = std::cos(x) / x;
  values[0] = std::sin(x) / x;
  for (Index l = 1; l <= turn; ++l) {
    values[l] = static_cast<double>(2 * l - 1) / x * values[l - 1] - previous;
    previous = values[l - 1];
  }
  for (Index l = turn + 1; l <= last; ++l) values[l] *= values[l - 1];
}

/// With t = (k / bandwidth)^2: 1 - t, then t (1 - t) T_j(2t - 1). The filter is the first plus any
/// mixture of the others, so it goes from one to zero.
Eigen::RowVectorXd filter_basis(double t, Index count) {
  Eigen::RowVectorXd basis(count);
  basis[0] = 1 - t;
  double chebyshev = 1;
  double previous = 2 * t - 1;
  for (Index j = 1; j < count; ++j) {
    basis[j] = t * (1 - t) * chebyshev;
    previous = std::exchange(chebyshev, 2 * (2 * t - 1) * chebyshev - previous);
  }
  return basis;
}

struct FilterFit {
  Eigen::VectorXd mixture;
  double error;
};

/// Least squares for h_l = 1. The weight dr / r^2 is that of the stress of scattered sources.
FilterFit fit_filter(plugin::Host host, Quantity quantity, std::span<const double> shares,
                     double bandwidth) {
  const Index terms = std::ssize(shares);
  const Index unknowns = std::lround(bandwidth / 2) + 1;
  const RadialTransform transform(quantity, bandwidth, kFittedReach, terms);
  const Index samples = std::ssize(transform.wavenumbers());
  Eigen::MatrixXd basis(samples, 1 + unknowns);
  for (Index i = 0; i < samples; ++i) {
    basis.row(i) = filter_basis(square(transform.wavenumbers()[i] / bandwidth), 1 + unknowns);
  }
  const Eigen::VectorXd sizes = Eigen::VectorXd::Map(shares.data(), terms).cwiseSqrt();
  const auto radii = make_gauss_rule(std::lround(2 * bandwidth) + 8);
  // A long series has far more equations than the fit needs, so each radius takes every few terms.
  const Index stride = terms > 64 ? terms / 16 : 1;
  Eigen::MatrixXd system =
      Eigen::MatrixXd::Zero(std::ssize(radii) * (round_up(terms, stride) / stride), 1 + unknowns);
  for (Index i = 0, row = 0; i < std::ssize(radii); ++i) {
    host.checkpoint();
    const double radius = std::lerp(1.0, kFittedReach, radii[i].place);
    const auto weights = transform.weights(radius);
    const auto taken = Eigen::seq(i % stride, terms - 1, stride);
    const Eigen::MatrixXd of_taken =
        Eigen::MatrixXd::Map(weights.data(), terms, samples)(taken, Eigen::indexing::all);
    Eigen::MatrixXd rows = of_taken * basis;
    rows.col(0).array() -= 1;
    const double share = (kFittedReach - 1) * radii[i].weight * static_cast<double>(stride);
    system.middleRows(row, rows.rows()) =
        (std::sqrt(share) / radius * sizes(taken)).asDiagonal() * rows;
    row += rows.rows();
  }
  const Eigen::VectorXd target = -system.col(0);
  const Eigen::MatrixXd free = system.rightCols(unknowns);
  Eigen::VectorXd mixture = free.colPivHouseholderQr().solve(target);
  const double error = (free * mixture - target).norm();
  return {std::move(mixture), error};
}

/// The bandwidth and then the mixture. The logarithm of the error is about proportional to the
/// bandwidth, so a few steps find it.
std::vector<double> narrowest_filter(plugin::Host host, const Series& series, double tolerance) {
  std::vector<double> best{0};
  const auto shares = series.shares().first(series.significant_terms());
  double bandwidth = 2.4 * static_cast<double>(shares.size()) + 5;
  for (int step = 0; step < 8 && bandwidth <= kLargestBandwidth; ++step) {
    const auto [mixture, error] = fit_filter(host, series.quantity(), shares, bandwidth);
    if (error <= tolerance) {
      best.assign({bandwidth});
      best.insert(best.end(), mixture.begin(), mixture.end());
      if (error > 0.7 * tolerance) break;
    }
    bandwidth *= std::clamp((std::log(0.85 * tolerance) - 2) / (std::log(error) - 2), 0.7, 1.5);
  }
  return best;
}

}  // namespace

Filter::Filter(plugin::Host host, const Series& series, double tolerance)
    : table_(host.table(series.name() + " filter v2", [&](plugin::TableSink sink) {
        const auto filter = narrowest_filter(host, series, tolerance);
        std::ranges::copy(filter, sink.allocate<double>(std::ssize(filter)).begin());
      })) {}

double Filter::operator()(double wavenumber) const {
  const auto values = table_.as<double>();
  const auto basis = filter_basis(square(wavenumber / bandwidth()), std::ssize(values));
  double sum = basis[0];
  for (Index j = 1; j < std::ssize(values); ++j) sum += values[j] * basis[j];
  return sum;
}

RadialTransform::RadialTransform(Quantity quantity, double bandwidth, double reach, Index terms)
    : quantity_(quantity) {
  for (const auto [place, weight] :
       make_gauss_rule(std::lround(bandwidth * (reach / 3 + 0.5)) + 40)) {
    wavenumbers_.push_back(bandwidth * place);
    weights_.push_back(bandwidth * weight * (quantity.is_even() ? 1 : bandwidth * place));
  }
  double inverse_norm = 2 * std::numbers::inv_pi;
  for (Index q = 0; q < terms; ++q) {
    inverse_norms_.push_back(inverse_norm);
    inverse_norm /= quantity.growth_at_equator(q);
  }
}

std::vector<double> RadialTransform::weights(double radius) const {
  const double scale = quantity_.is_even() ? radius : square(radius);
  std::vector<double> all;
  std::vector<double> bessels(2 * inverse_norms_.size());
  for (Index i = 0; i < std::ssize(wavenumbers_); ++i) {
    spherical_bessels(wavenumbers_[i] * radius, bessels);
    for (Index q = 0; q < std::ssize(inverse_norms_); ++q) {
      all.push_back(scale * weights_[i] * inverse_norms_[q] * bessels[quantity_.degree_of(q)]);
    }
  }
  return all;
}

}  // namespace ddforce::anisotropic
