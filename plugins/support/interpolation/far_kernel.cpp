#include "plugins/support/interpolation/far_kernel.hpp"

#include <numeric>

#include "core/math/spiral.hpp"

namespace ddforce::interpolation {
namespace {

/// What is this small, relative to the largest of its kind, is rounding error.
constexpr double kNegligible = 1e-12;

double row_product(const Matrix<double>& matrix, Index i, Index j) {
  return std::inner_product(matrix[i], matrix[i] + matrix.columns, matrix[j], 0.0);
}

/// The first of the longest rows. Rounding must not decide between equal ones.
Index longest_row(const Matrix<double>& matrix) {
  Index longest = 0;
  for (Index i = 1; i < matrix.rows; ++i) {
    if (row_product(matrix, i, i) > 1.001 * row_product(matrix, longest, longest)) longest = i;
  }
  return longest;
}

}  // namespace

Skeleton find_skeleton(Matrix<double> vectors) {
  // Row i of `vectors` is always what the picks so far, with weights[i], leave of vector i.
  const Index count = vectors.rows;
  Matrix<double> weights(count, count);
  std::vector<Index> picks;
  Index pick = longest_row(vectors);
  const double floor = square(kNegligible) * row_product(vectors, pick, pick);
  for (; row_product(vectors, pick, pick) > floor; pick = longest_row(vectors)) {
    const std::vector<double> pivot(vectors[pick], vectors[pick] + vectors.columns);
    std::vector<double> pivot_weights(weights[pick], weights[pick] + count);
    pivot_weights[picks.size()] = -1;
    const double length = row_product(vectors, pick, pick);
    for (Index i = 0; i < count; ++i) {
      const double share = std::inner_product(pivot.begin(), pivot.end(), vectors[i], 0.0) / length;
      for (Index j = 0; j < vectors.columns; ++j) vectors[i][j] -= share * pivot[j];
      for (Index j = 0; j < count; ++j) weights[i][j] -= share * pivot_weights[j];
    }
    picks.push_back(pick);
  }
  Skeleton skeleton{picks, {count, std::ssize(picks)}};
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < std::ssize(picks); ++j) {
      if (std::abs(weights[i][j]) > kNegligible) skeleton.weights[i][j] = weights[i][j];
    }
  }
  return skeleton;
}

FarKernel::FarKernel(const ddf_kernel_instance& kernel)
    : kernel_(kernel), directions_(spiral_directions(16)) {
  measure_far_limit();
  if (!std::isfinite(magnitude_) || magnitude_ == 0) {
    throw Error(DDF_PLUGIN_FAILURE,
                "the kernel's tensor must be finite and not zero, but its size is ", magnitude_);
  }
  find_skeletons();
  for (Index wr = 0; wr < kMaxInputs; ++wr) {
    for (Index input = 0; input < inputs(); ++input) {
      const double weight = inputs_.weights[wr][input];
      if (weight != 0) input_terms_.push_back({input, wr / 3, wr % 3, weight});
    }
  }
  key_ = text("kernel=[", traits().fingerprint, "] inputs=");
  for (const Index pick : inputs_.picks) key_ += text(pick);
  key_ += " functions";
  char separator = '=';
  for (const Index pick : functions_.picks) key_ += text(std::exchange(separator, ','), pick);
}

void FarKernel::find_skeletons() {
  // The relations must hold at every distance, so the samples run from the core outwards.
  constexpr Index kSamples = 96;
  constexpr std::array kDistances{kHomogeneousSize, 1.0, 4.0};
  const std::vector<Vec3> directions = spiral_directions(kSamples);
  Matrix<double> by_input(kMaxInputs, outputs() * kSamples);
  for (Index i = 0; i < kSamples; ++i) {
    const Matrix<double> tensor = tensors({&directions[i], 1}, kDistances[i % kDistances.size()]);
    for (Index c = 0; c < tensor.columns; ++c) {
      by_input[c % kMaxInputs][c / kMaxInputs * kSamples + i] = tensor[0][c];
    }
  }
  inputs_ = find_skeleton(by_input);

  Matrix<double> by_component(inputs() * outputs(), kSamples);
  for (Index input = 0; input < inputs(); ++input) {
    std::copy_n(by_input[inputs_.picks[input]], by_input.columns, by_component[input * outputs()]);
  }
  functions_ = find_skeleton(by_component);
}

void FarKernel::measure_far_limit() {
  constexpr double kStep = 1.0 / 4096;
  limit_ = tensors(directions_, kHomogeneousSize);
  laplacian_ = Matrix<double>(limit_.rows, limit_.columns);
  for (Index side = 0; side < 6; ++side) {
    std::vector<Vec3> shifted = directions_;
    for (Vec3& direction : shifted) direction[side / 2] += side % 2 == 0 ? kStep : -kStep;
    const Matrix<double> beside = tensors(shifted, kHomogeneousSize);
    for (Index i = 0; i < std::ssize(limit_.values); ++i) {
      laplacian_.values[i] += (beside.values[i] - limit_.values[i]) / square(kStep);
    }
  }
  double sum = 0;
  for (const double value : limit_.values) sum += square(value);
  magnitude_ = std::sqrt(sum / static_cast<double>(limit_.rows));
}

double FarKernel::core_remainder(double distance) const {
  const Matrix<double> exact = tensors(directions_, distance);
  double sum = 0;
  for (Index i = 0; i < std::ssize(exact.values); ++i) {
    sum += square(exact.values[i] - limit_.values[i] - laplacian_.values[i] / square(2 * distance));
  }
  return std::sqrt(sum / static_cast<double>(exact.rows)) / magnitude_;
}

double FarKernel::core_change(double distance, double other_distance) const {
  const Matrix<double> here = tensors(directions_, distance);
  const Matrix<double> there = tensors(directions_, other_distance);
  double sizes = 0;
  double changes = 0;
  for (Index i = 0; i < std::ssize(here.values); ++i) {
    sizes += square(here.values[i]);
    changes += square(there.values[i] - here.values[i]);
  }
  return std::sqrt(changes / sizes);
}

void FarKernel::reduce(const ddf_point& point, double* strengths) const {
  std::fill_n(strengths, inputs(), 0.0);
  for (const auto& [input, w, r, weight] : input_terms_) {
    strengths[input] += weight * point.burgers[w] * point.line[r];
  }
}

Index FarKernel::place_of(Index component) const {
  return component % outputs() * kMaxInputs + inputs_.picks[component / outputs()];
}

Matrix<double> FarKernel::tensors(std::span<const Vec3> separations, double size) const {
  const Index count = std::ssize(separations);
  Matrix<double> scaled(count, 3);
  for (Index i = 0; i < count; ++i) (size * separations[i]).store(scaled[i]);
  Matrix<double> values(count, kMaxInputs * outputs());
  plugin::check(kernel_.functions->tensor(kernel_.self, count, scaled[0], values[0]));
  const double factor = 1 / scale(size);
  for (double& value : values.values) value *= factor;
  return values;
}

Matrix<double> FarKernel::sample(std::span<const Vec3> separations, double size) const {
  constexpr Index kBatch = 64;  // its tensors stay in the first cache
  Matrix<double> samples(std::ssize(separations), functions());
  for (Index first = 0; first < samples.rows; first += kBatch) {
    const Matrix<double> batch =
        tensors(separations.subspan(first, std::min(kBatch, samples.rows - first)), size);
    for (Index f = 0; f < functions(); ++f) {
      const Index place = place_of(functions_.picks[f]);
      for (Index i = 0; i < batch.rows; ++i) samples[first + i][f] = batch[i][place];
    }
  }
  return samples;
}

}  // namespace ddforce::interpolation
