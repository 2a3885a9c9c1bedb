// The two parts of a split must add up to the kernel.
#include <doctest/doctest.h>

#include <numbers>

#include "core/math/gauss.hpp"
#include "tests/plugins/anisotropic/references.hpp"

namespace ddforce::testing {
namespace {

constexpr Vec3 kSplitBurgers{0.3, -0.5, 0.8};
constexpr Vec3 kSplitLine{0.6, 0.7, 0.2};

/// The long-range stress of one point source at the origin, by quadrature over half of Fourier
/// space.
template <class Real>
class FourierIntegral {
 public:
  FourierIntegral(const LoadedKernel& kernel, double cutoff) : cutoff_(cutoff) {
    place_modes(kernel.traits().split_bandwidth);
    const Index count = std::ssize(wavevectors_);
    stride_ = round_up(count, 16);
    std::vector<Real> columns(21 * stride_);
    for (Index i = 0; i < count; ++i) {
      for (Index axis = 0; axis < 3; ++axis)
        columns[axis * stride_ + i] = static_cast<Real>(wavevectors_[i][axis]);
      for (Index wr = 0; wr < 9; ++wr) {
        const double nye = kSplitBurgers[wr / 3] * kSplitLine[wr % 3];
        columns[(3 + wr) * stride_ + i] = static_cast<Real>(nye * std::cos(phase(i)));
        columns[(12 + wr) * stride_ + i] = static_cast<Real>(nye * std::sin(phase(i)));
      }
    }
    stress_.resize(12 * stride_);
    kernel.long_range(
        {count, stride_, sizeof(Real), columns.data(), &columns[3 * stride_], stress_.data()});
  }

  Stress at(Vec3 target) const {
    Stress sum;
    for (Index i = 0; i < std::ssize(wavevectors_); ++i) {
      const double angle = dot(wavevectors_[i], target) / cutoff_ - phase(i);
      const double real = weights_[i] * std::cos(angle);
      const double imaginary = weights_[i] * std::sin(angle);
      for (Index s = 0; s < 6; ++s)
        sum[s] += real * stress_[s * stride_ + i] - imaginary * stress_[(6 + s) * stride_ + i];
    }
    return 2 / (cube(2 * std::numbers::pi) * square(cutoff_)) * sum;
  }

 private:
  /// Arbitrary, and taken out again: it brings the imaginary parts into play.
  static double phase(Index mode) { return static_cast<double>(mode % 7); }

  void place_modes(double bandwidth) {
    const Index order = std::lround(0.6 * bandwidth) + 10;
    const auto radial = make_gauss_rule(order);
    const double step = std::numbers::pi / static_cast<double>(2 * order);
    wavevectors_.push_back({});
    weights_.push_back(1);
    for (const auto [height, ring_weight] : make_gauss_rule(2 * order)) {
      const double z = 2 * height - 1;
      for (Index angle = 0; z > 0 && angle < 4 * order; ++angle) {
        const double phi = step * static_cast<double>(angle);
        const Vec3 n{std::sqrt(1 - z * z) * std::cos(phi), std::sqrt(1 - z * z) * std::sin(phi), z};
        for (const auto [place, weight] : radial) {
          wavevectors_.push_back(bandwidth * place * n);
          weights_.push_back(cube(bandwidth) * square(place) * weight * 2 * ring_weight * step);
        }
      }
    }
  }

  double cutoff_;
  Index stride_ = 0;
  std::vector<Vec3> wavevectors_;
  std::vector<double> weights_;
  std::vector<Real> stress_;
};

template <class Real>
void check_split(double tolerance, double cutoff, int simd, Index memory_limit) {
  CAPTURE(tolerance);
  CAPTURE(cutoff);
  LoadedKernel kernel(Crystal::triclinic().options(), tolerance, simd, memory_limit);
  kernel.split(cutoff);
  const FourierIntegral<Real> long_range(kernel, cutoff);
  Draws draws;
  std::vector<Vec3> targets;
  std::vector<Stress> smooth;
  for (int i = 0; i < 16; ++i) {
    targets.push_back(cutoff * (0.02 + 0.09 * i) * draws.direction());
    smooth.push_back(long_range.at(targets.back()));
  }
  for (const double softening : {0.0, 0.4 * cutoff, 1.2 * cutoff}) {
    ddf_point point{};
    kSplitBurgers.store(point.burgers);
    kSplitLine.store(point.line);
    point.softening = softening;
    const auto rest = kernel.sum_points({&point, 1}, targets);
    const auto whole = kernel.tensors(targets);
    Discrepancy error;
    for (Index t = 0; t < std::ssize(targets); ++t) {
      const double radius = norm(targets[t]);
      const double left_out = radius < softening ? 1 - std::pow(radius / softening, 4) : 0;
      const Stress expected = contracted(whole[t], kSplitBurgers, kSplitLine);
      error.add(rest[t] + smooth[t] + left_out * expected, expected, square(radius) + 1);
    }
    CHECK(error.typical() < 1.5 * tolerance);
  }
}

TEST_CASE("the short-range and long-range parts add up to the kernel") {
  constexpr Index kRoom = Index{1} << 30;
  for (int simd = 0; simd <= widest_simd(); ++simd) check_split<float>(1e-3, 500, simd, kRoom);
  check_split<double>(1e-4, 4, DDF_SIMD_AVX512, kRoom);
  check_split<double>(1e-6, 30, DDF_SIMD_AVX512, LoadedKernel::kNoRoom);
}

}  // namespace
}  // namespace ddforce::testing
