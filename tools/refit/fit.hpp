// Fits the coefficients of linear cost models to measurements.
//
// A measurement is a sum of models, each times a count. The fit finds a factor on each coefficient,
// at least zero, that makes the squared relative misses least. A weak pull towards one keeps
// coefficients that the measurements cannot tell apart in their old proportion.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "core/model/linear_cost.hpp"

namespace ddforce::tools {

class CostFit {
 public:
  struct Part {
    double count;
    costs::Linear model;
  };
  struct Coefficient {
    double old_value = 0;
    double factor = 1;
  };
  /// By the model's name and the coefficient's place in it.
  using Coefficients = std::map<std::pair<std::string, int>, Coefficient>;

  /// A measurement of zero means that the work did not occur, and is left out.
  void add(double measured, const std::vector<Part>& parts) {
    if (!(measured > 0)) return;
    Row& row = rows_.emplace_back();
    for (const auto& [count, model] : parts) {
      for (int i = 0; i < costs::Linear::kMostTerms; ++i) {
        const double share = count * model.coefficients[i] * model.amounts[i] / measured;
        if (share == 0) continue;
        Coefficient& coefficient = coefficients_[{model.name, i}];
        coefficient.old_value = model.coefficients[i];
        row[&coefficient] += share;
      }
    }
  }

  /// By descent along one factor at a time.
  const Coefficients& solve() {
    constexpr double kPull = 1e-3;
    constexpr int kSweeps = 2000;
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      for (auto& [name, coefficient] : coefficients_) {
        double slope = kPull * (coefficient.factor - 1);
        double curvature = kPull;
        for (const Row& row : rows_) {
          const auto own = row.find(&coefficient);
          if (own == row.end()) continue;
          slope += own->second * miss(row);
          curvature += own->second * own->second;
        }
        coefficient.factor = std::max(coefficient.factor - slope / curvature, 0.0);
      }
    }
    return coefficients_;
  }

  /// The root mean square of the relative misses, with the present factors.
  double typical_miss() const {
    double squares = 0;
    for (const Row& row : rows_) squares += miss(row) * miss(row);
    return std::sqrt(squares / static_cast<double>(std::max<std::size_t>(rows_.size(), 1)));
  }

 private:
  /// The share of a measurement that each old coefficient explains.
  using Row = std::map<const Coefficient*, double>;

  static double miss(const Row& row) {
    double sum = -1;
    for (const auto& [coefficient, share] : row) sum += coefficient->factor * share;
    return sum;
  }

  Coefficients coefficients_;
  std::vector<Row> rows_;
};

/// The slope of the straight line that fits points (x, y) best.
inline double slope_of(const std::vector<std::pair<double, double>>& points) {
  double mean = 0;
  for (const auto& [x, y] : points) mean += x / static_cast<double>(points.size());
  double covariance = 0;
  double variance = 0;
  for (const auto& [x, y] : points) {
    covariance += (x - mean) * y;
    variance += (x - mean) * (x - mean);
  }
  return covariance / variance;
}

}  // namespace ddforce::tools
