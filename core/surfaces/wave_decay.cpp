#include "core/surfaces/wave_decay.hpp"

#include <numbers>

#include "core/surfaces/wave_response.hpp"

namespace ddforce::surfaces {
namespace {

constexpr Index kDirections = 12;
constexpr Index kMostTerms = 256;
constexpr double kRoundingInSeries = 1e-14;

constexpr Index kRungs = 140;
double rung(Index i) { return std::pow(1.05, i) - 1; }

/// The last one is along the faces, where peaks in a crystal's field spread its waves sideways.
std::vector<DepthSeries> sample_series(const Kernel& kernel, const Basis& frame, Index terms) {
  std::vector<DepthSeries> all;
  for (Index i = 0; i < kDirections; ++i) {
    const double angle = std::numbers::pi * static_cast<double>(i) / kDirections;
    all.emplace_back(kernel, frame, Vec3{std::cos(angle), std::sin(angle), 0}, Vec3{0, 0, 1},
                     terms);
  }
  all.emplace_back(kernel, frame, Vec3{1, 0, 0}, Vec3{0, 1, 0}, terms);
  return all;
}

/// The largest of size(series, i) from each i on, over that of all.
template <class Size>
std::vector<double> largest_from(std::span<const DepthSeries> all, Index count, const Size& size) {
  std::vector<double> largest(count + 1);
  for (Index i = count - 1; i >= 0; --i) {
    largest[i] = largest[i + 1];
    for (const DepthSeries& series : all) largest[i] = std::max(largest[i], size(series, i));
  }
  for (Index i = count - 1; i >= 0; --i) largest[i] /= largest[0];
  return largest;
}

Index first_below(const std::vector<double>& falling, double limit) {
  return std::ranges::lower_bound(falling, limit, std::greater()) - falling.begin();
}

}  // namespace

WaveDecay::WaveDecay(const Kernel& kernel, const Basis& frame) {
  for (Index count = 4; count <= kMostTerms; count *= 2) {
    const std::vector<DepthSeries> all = sample_series(kernel, frame, count);
    tails_ = largest_from(all, count, std::mem_fn(&DepthSeries::size_of_term));
    if (tails_[count - 1] > kRoundingInSeries) continue;
    envelope_ = largest_from(std::span(all).first(kDirections), kRungs,
                             [count](const DepthSeries& series, Index i) {
                               return series.at(DepthProfile::coreless(count, rung(i))).norm();
                             });
    return;
  }
  throw Error(DDF_UNSUPPORTED,
              "this stiffness is too anisotropic for free surfaces: ", "its waves need more than ",
              kMostTerms, " terms");
}

Index WaveDecay::terms(double accuracy) const {
  return std::max<Index>(first_below(tails_, std::max(accuracy, kRoundingInSeries)), 2);
}

double WaveDecay::reach(double fraction) const {
  return rung(first_below(envelope_, std::max(fraction, 10 * kRoundingInSeries)));
}

// Terms that fall as exp(-2 e n) come from a pole at the imaginary angle e, whose waves fall as
// exp(-k r sinh e).
double WaveDecay::rate() const {
  constexpr double kSmall = 1e-10;
  return std::min(std::sinh(-std::log(kSmall) / static_cast<double>(2 * terms(kSmall))), 1.0);
}

}  // namespace ddforce::surfaces
