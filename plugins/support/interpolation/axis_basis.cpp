#include "plugins/support/interpolation/axis_basis.hpp"

#include <functional>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/math/gauss.hpp"

namespace ddforce::interpolation {
namespace {

std::vector<double> even_nodes(Index order, double span) {
  std::vector<double> nodes(order);
  for (Index l = 0; l < order; ++l) {
    nodes[l] = span * static_cast<double>(2 * l + 1 - order) /
               static_cast<double>(std::max<Index>(order - 1, 1));
  }
  return nodes;
}

/// The root mean square of the monic polynomial that vanishes at the nodes.
double node_polynomial_norm(const std::vector<double>& nodes) {
  double sum = 0;
  for (const auto& [place, weight] : gauss_rule(std::ssize(nodes) + 1)) {
    double value = 1;
    for (const double node : nodes) value *= 2 * place - 1 - node;
    sum += weight * square(value);
  }
  return std::sqrt(sum);
}

}  // namespace

AxisBasis AxisBasis::equispaced(Index order) {
  constexpr double kStep = 1.0 / 256;
  const auto error = [order](double span) { return node_polynomial_norm(even_nodes(order, span)); };
  double span = 1;
  while (error(span - kStep) < error(span)) span -= kStep;
  return {even_nodes(order, span), true};
}

AxisBasis AxisBasis::chebyshev(Index order) {
  std::vector<double> nodes(order);
  for (Index l = 0; l < order; ++l) {
    nodes[l] = std::sin(std::numbers::pi * static_cast<double>(2 * l + 1 - order) /
                        static_cast<double>(2 * order));
  }
  return {nodes, false};
}

AxisBasis::AxisBasis(std::vector<double> nodes, bool nodal)
    : nodes_(std::move(nodes)), barycentric_(order(), 1.0), nodal_(nodal), fit_(order(), order()) {
  for (Index l = 0; l < order(); ++l) {
    for (Index m = 0; m < order(); ++m) {
      if (m != l) barycentric_[l] /= nodes_[l] - nodes_[m];
    }
    const auto k = static_cast<double>(l + 1);
    recurrence_.push_back(std::sqrt(4 * k * k - 1) / k);
  }
  if (nodal_) {
    for (Index l = 0; l < order(); ++l) fit_[l][l] = 1;
    return;
  }
  std::vector<double> lagrange(order());
  std::vector<double> legendre(order());
  for (const auto& [place, weight] : gauss_rule(order())) {
    evaluate_lagrange(2 * place - 1, lagrange.data());
    evaluate_legendre(2 * place - 1, legendre.data());
    for (Index k = 0; k < order(); ++k) {
      for (Index l = 0; l < order(); ++l) fit_[k][l] += weight * legendre[k] * lagrange[l];
    }
  }
}

void AxisBasis::evaluate_lagrange(double u, double* values) const {
  double below = 1;
  for (Index k = 0; k < order(); ++k) {
    values[k] = below * barycentric_[k];
    below *= u - nodes_[k];
  }
  double above = 1;
  for (Index k = order() - 1; k >= 0; --k) {
    values[k] *= above;
    above *= u - nodes_[k];
  }
}

/// phi_(k+1) = a_k (u phi_k - phi_(k-1) / a_(k-1))
void AxisBasis::evaluate_legendre(double u, double* values) const {
  double current = 1;
  double carried = 0;
  for (Index k = 0; k < order(); ++k) {
    values[k] = current;
    const double next = recurrence_[k] * (u * current - carried);
    carried = current * (1 / recurrence_[k]);
    current = next;
  }
}

Matrix<double> AxisBasis::fitted(const Matrix<double>& values) const {
  Matrix<double> coefficients(order(), order());
  for (Index k = 0; k < order(); ++k) {
    for (Index j = 0; j < order(); ++j) {
      for (Index l = 0; l < order(); ++l) coefficients[k][j] += fit_[j][l] * values[l][k];
    }
  }
  return coefficients;
}

Matrix<double> AxisBasis::half(Index upper) const {
  Matrix<double> values(order(), order());
  for (Index l = 0; l < order(); ++l) evaluate((nodes_[l] + (upper != 0 ? 1 : -1)) / 2, values[l]);
  return fitted(values);
}

Matrix<double> AxisBasis::derivative() const {
  // The barycentric formula: f'(x_l) = sum over m of (w_m / w_l) (f_m - f_l) / (x_l - x_m).
  Matrix<double> values(order(), order());
  for (Index l = 0; l < order(); ++l) evaluate(nodes_[l], values[l]);
  Matrix<double> slopes(order(), order());
  for (Index l = 0; l < order(); ++l) {
    for (Index m = 0; m < order(); ++m) {
      if (m == l) continue;
      const double weight = barycentric_[m] / (barycentric_[l] * (nodes_[l] - nodes_[m]));
      for (Index k = 0; k < order(); ++k) slopes[l][k] += weight * (values[m][k] - values[l][k]);
    }
  }
  return fitted(slopes);
}

double AxisBasis::leading_error() const {
  const double leading =
      std::reduce(recurrence_.begin(), recurrence_.end(), 1.0, std::multiplies{});
  return leading * node_polynomial_norm(nodes_);
}

double AxisBasis::noise_gain() const {
  std::vector<double> values(order());
  double gain = 0;
  for (const auto& [place, weight] : gauss_rule(order())) {
    evaluate_lagrange(2 * place - 1, values.data());
    for (const double value : values) gain += weight * square(value);
  }
  return gain;
}

}  // namespace ddforce::interpolation
