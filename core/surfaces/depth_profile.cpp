#include "core/surfaces/depth_profile.hpp"

#include <numeric>

#include "core/math/gauss.hpp"

namespace ddforce::surfaces {
namespace {

/// The nodes of one panel go through the recurrence together, as each alone would keep it waiting.
using Nodes = std::array<double, 16>;

/// Adds weight l_n(x), for the first `count` nodes, to sums[n].
void add_laguerre(const Nodes& x, const Nodes& weights, Index count, std::vector<double>& sums) {
  Nodes values{};
  Nodes previous{};
  for (Index i = 0; i < count; ++i) values[i] = weights[i] * std::exp(-x[i]);
  double n = 0;
  for (double& sum : sums) {
    sum += std::reduce(values.begin(), values.begin() + count);
    const double scale = 1 / (n + 1);
    for (Index i = 0; i < count; ++i) {
      const double next = ((2 * n + 1 - 2 * x[i]) * values[i] - n * previous[i]) * scale;
      previous[i] = values[i];
      values[i] = next;
    }
    n += 1;
  }
}

}  // namespace

DepthProfile DepthProfile::coreless(Index terms, double x) {
  DepthProfile profile{std::vector<double>(terms), std::vector<double>(terms)};
  add_laguerre({x}, {1}, 1, profile.above);
  return profile;
}

// The integral of l_n from x on is J_n = l_n - l_(n-1) - J_(n-1), and from zero on it is (-1)^n.
// From below the source it takes in all of the terms above, and a part of those below.
DepthProfile DepthProfile::integral(double wavenumber) const {
  DepthProfile result = *this;
  double from_above = 0;
  double from_below = 0;
  for (Index n = 0; n < std::ssize(above); ++n) {
    from_above = above[n] - (n > 0 ? above[n - 1] : 0) - from_above;
    from_below = below[n] - (n > 0 ? below[n - 1] : 0) - from_below;
    const double whole = n % 2 == 0 ? share_below : -share_below;
    result.above[n] = (whole + from_above) / wavenumber;
    result.below[n] = (whole - from_below) / wavenumber;
  }
  return result;
}

double CoreBlur::blur(double offset) const {
  const double radius = std::sqrt(square(offset) + 1);
  return 0.75 * core_damping(wavenumber_ * radius) / (square(radius) * cube(radius));
}

// Gauss's rule on panels that double outwards from the core, and break at the source's own plane.
// A series of many terms stands for waves that die out that much faster, and so takes short panels.
const DepthProfile& CoreBlur::at(double height) {
  const auto [entry, is_new] = known_.try_emplace(height);
  DepthProfile& profile = entry->second;
  if (!is_new) return profile;
  profile.above.resize(terms_);
  profile.below.resize(terms_);

  const double digits = -std::log(accuracy_);
  const Index order = std::min(static_cast<Index>(digits / 3) + 2, std::ssize(Nodes{}));
  const double widest = 3 / (wavenumber_ * std::max(2 * static_cast<double>(terms_) / digits, 1.0));
  for (const double direction : {-1.0, 1.0}) {
    const double to_source = -direction * height;
    for (double start = 0; blur(start) * std::max(start, 1.0) > accuracy_;) {
      double end = start + std::min(std::max(start, 1.0), widest);
      if (start < to_source) end = std::min(end, to_source);
      Nodes x{};
      Nodes weights{};
      for (Index i = 0; i < order; ++i) {
        const auto [place, share] = gauss_rule(order)[i];
        const double offset = start + place * (end - start);
        x[i] = wavenumber_ * std::abs(offset - to_source);
        weights[i] = share * (end - start) * blur(offset);
      }
      const bool is_above = height + direction * (start + end) / 2 > 0;
      add_laguerre(x, weights, order, is_above ? profile.above : profile.below);
      if (!is_above) profile.share_below += std::reduce(weights.begin(), weights.end());
      start = end;
    }
  }
  return profile;
}

}  // namespace ddforce::surfaces
