#include "core/surfaces/depth_profile.hpp"

#include <utility>

#include "core/math/gauss.hpp"

namespace ddforce::surfaces {
namespace {

/// Adds weight l_n(x) to sums[n].
void add_laguerre(double x, double weight, std::vector<double>& sums) {
  double value = weight * std::exp(-x);
  double previous = 0;
  double n = 0;
  for (double& sum : sums) {
    sum += value;
    previous = std::exchange(value, ((2 * n + 1 - 2 * x) * value - n * previous) * (1 / (n + 1)));
    n += 1;
  }
}

}  // namespace

DepthProfile DepthProfile::coreless(Index terms, double x) {
  DepthProfile profile{std::vector<double>(terms), std::vector<double>(terms)};
  add_laguerre(x, 1, profile.above);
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
  const auto& rule = gauss_rule(static_cast<Index>(digits / 3) + 3);
  const double widest = 3 / (wavenumber_ * std::max(2 * static_cast<double>(terms_) / digits, 1.0));
  for (const double direction : {-1.0, 1.0}) {
    const double to_source = -direction * height;
    for (double start = 0; blur(start) * std::max(start, 1.0) > accuracy_;) {
      double end = start + std::min(std::max(start, 1.0), widest);
      if (start < to_source) end = std::min(end, to_source);
      for (const auto [place, share] : rule) {
        const double offset = std::lerp(start, end, place);
        const double weight = share * (end - start) * blur(offset);
        const double z = height + direction * offset;
        add_laguerre(wavenumber_ * std::abs(z), weight, z > 0 ? profile.above : profile.below);
        if (z <= 0) profile.share_below += weight;
      }
      start = end;
    }
  }
  return profile;
}

}  // namespace ddforce::surfaces
