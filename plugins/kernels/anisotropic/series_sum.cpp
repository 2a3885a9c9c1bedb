#include "plugins/kernels/anisotropic/series_sum.hpp"

#include "core/base/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/kernels/anisotropic/series_sum.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr Index kStep = kLanes<double>;
/// Directions that are summed together: two packs times six components keep the registers busy.
constexpr Index kWidth = 2 * kStep;
using Column = std::array<double, kWidth>;
using Columns = std::array<Column, kComponents>;

/// Walks up the terms of the series for a few directions.
class TermWalk {
 public:
  explicit TermWalk(const Series& series)
      : series_(series), odd_(4 * series.terms()), even_(4 * series.terms()) {}

  void set_direction(Index lane, Vec3 direction) {
    x_[lane] = direction.x;
    y_[lane] = direction.y;
    z_[lane] = direction.z;
  }

  /// Call it for q = 0, 1, 2, ... in turn.
  const Columns& term(Index q) {
    if (q == 0) {
      even_[0].fill(1);
      even_[1].fill(0);
    } else {
      raise(2 * q, odd_.data(), even_.data());
    }
    raise(2 * q + 1, even_.data(), odd_.data());
    for (Index first = 0; first < kComponents; first += 6) combine(q, first);
    return values_;
  }

 private:
  /// Turns the harmonics of degree l - 2 in `row` into those of degree l.
  void raise(Index l, const Column* below, Column* row) const {
    const Harmonics::Step* steps = series_.harmonics().steps(l);
    row[2 * l - 2] = row[2 * l - 1] = Column{};
    for (Index lane = 0; lane < kWidth; lane += kStep) {
      const auto z = load(&z_[lane]);
      for (Index m = 0; m < l; ++m) {
        const auto rise = splat(steps[m].rise) * z;
        const auto fall = splat(steps[m].fall);
        for (const Index h : {2 * m, 2 * m + 1}) {
          store(rise * load(&below[h][lane]) - fall * load(&row[h][lane]), &row[h][lane]);
        }
      }
      const auto real = splat(steps[l].rise) * load(&below[2 * l - 2][lane]);
      const auto imaginary = splat(steps[l].rise) * load(&below[2 * l - 1][lane]);
      store(load(&x_[lane]) * real - load(&y_[lane]) * imaginary, &row[2 * l][lane]);
      store(load(&y_[lane]) * real + load(&x_[lane]) * imaginary, &row[2 * l + 1][lane]);
    }
  }

  void combine(Index q, Index first) {
    std::array<Pack<double>, 12> sums;
    sums.fill(splat(0.0));
    const double* coefficients = series_.coefficients(q) + first;
    for (Index h = 0; h < 4 * (q + 1); ++h, coefficients += kComponents) {
      const auto low = load(odd_[h].data());
      const auto high = load(&odd_[h][kStep]);
#pragma GCC unroll 6
      for (Index c = 0; c < 6; ++c) {
        sums[2 * c] = hn::MulAdd(splat(coefficients[c]), low, sums[2 * c]);
        sums[2 * c + 1] = hn::MulAdd(splat(coefficients[c]), high, sums[2 * c + 1]);
      }
    }
#pragma GCC unroll 12
    for (Index i = 0; i < 12; ++i) store(sums[i], &values_[first + i / 2][i % 2 * kStep]);
  }

  const Series& series_;
  Buffer<Column> odd_;
  Buffer<Column> even_;
  Column x_{};
  Column y_{};
  Column z_{};
  Columns values_{};
};

void copy_lane(const Columns& columns, Index lane, ForceStress& value) {
  for (Index c = 0; c < kComponents; ++c) value[c] = columns[c][lane];
}

void evaluate_terms(const Series& series, std::span<const Vec3> directions, ForceStress* values) {
  TermWalk walk(series);
  for (Index first = 0; first < std::ssize(directions); first += kWidth) {
    const Index count = std::min(kWidth, std::ssize(directions) - first);
    for (Index lane = 0; lane < count; ++lane) walk.set_direction(lane, directions[first + lane]);
    for (Index q = 0; q < series.terms(); ++q) {
      const Columns& term = walk.term(q);
      for (Index lane = 0; lane < count; ++lane) {
        copy_lane(term, lane, values[(first + lane) * series.terms() + q]);
      }
    }
  }
}

void evaluate_sum(const Series& series, const Profiles& profiles, std::span<const Vec3> separations,
                  ForceStress* values) {
  TermWalk walk(series);
  std::vector<double> profile(series.terms());
  std::vector<Column> weights(series.terms());
  for (Index first = 0; first < std::ssize(separations); first += kWidth) {
    const Index count = std::min(kWidth, std::ssize(separations) - first);
    for (Index lane = 0; lane < count; ++lane) {
      const Vec3 r = separations[first + lane];
      const double radius = norm(r);
      const double nearness = 1 / (radius * radius + 1);
      const double size = radius * nearness * std::sqrt(nearness);
      walk.set_direction(lane, radius > 0 ? r / radius : Vec3{});
      profiles.evaluate(nearness, profile);
      for (Index q = 0; q < series.terms(); ++q) weights[q][lane] = size * profile[q];
    }
    Columns sum{};
    for (Index q = 0; q < series.terms(); ++q) {
      const Columns& term = walk.term(q);
      for (Index c = 0; c < kComponents; ++c) {
        for (Index lane = 0; lane < kWidth; lane += kStep) {
          store(load(&sum[c][lane]) + load(&weights[q][lane]) * load(&term[c][lane]),
                &sum[c][lane]);
        }
      }
    }
    for (Index lane = 0; lane < count; ++lane) copy_lane(sum, lane, values[first + lane]);
  }
}

void evaluate_tensors(const Material& material, const Series& series, const Profiles& profiles,
                      std::span<const Vec3> separations, double* tensors) {
  constexpr Index kBatch = 128;
  std::array<ForceStress, kBatch> values;
  for (Index first = 0; first < std::ssize(separations); first += kBatch) {
    const Index count = std::min(kBatch, std::ssize(separations) - first);
    evaluate_sum(series, profiles, separations.subspan(first, count), values.data());
    for (Index i = 0; i < count; ++i) {
      std::ranges::copy(material.tensor_of(values[i]), tensors + kTensorSize * (first + i));
    }
  }
}

}  // namespace

SeriesRoutines series_routines() { return {evaluate_terms, evaluate_sum, evaluate_tensors}; }

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::anisotropic {

SeriesRoutines pick_series_routines(int simd) { return DDF_PICK_SIMD(simd, series_routines)(); }

}  // namespace ddforce::anisotropic
#endif
