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
using Columns = std::array<Column, kMostComponents>;

/// Walks up the terms of the series for a few directions.
class TermWalk {
 public:
  explicit TermWalk(const Series& series)
      : series_(series),
        rows_{Buffer<Column>(4 * series.terms()), Buffer<Column>(4 * series.terms())} {}

  void set_direction(Index lane, Vec3 direction) {
    x_[lane] = direction.x;
    y_[lane] = direction.y;
    z_[lane] = direction.z;
  }

  /// Call it for q = 0, 1, 2, ... in turn.
  const Columns& term(Index q) {
    const Quantity quantity = series_.quantity();
    if (q == 0) {
      rows_[0][0].fill(1);
      rows_[0][1].fill(0);
    }
    for (Index l = std::max<Index>(quantity.degree_of(q) - 1, 1); l <= quantity.degree_of(q); ++l)
      raise(l, rows_[1 - l % 2].data(), rows_[l % 2].data());
    for (Index first = 0; first < quantity.components; first += 6) combine(q, first);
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
    const Quantity quantity = series_.quantity();
    const Column* harmonics = rows_[quantity.first_degree].data();
    const Index count = 2 * (quantity.degree_of(q) + 1);
    for (Index h = 0; h < count; ++h, coefficients += quantity.components) {
      const auto low = load(harmonics[h].data());
      const auto high = load(&harmonics[h][kStep]);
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
  std::array<Buffer<Column>, 2> rows_;  // the harmonics of the last even and the last odd degree
  Column x_{};
  Column y_{};
  Column z_{};
  Columns values_{};
};

void copy_lane(const Columns& columns, Index lane, Index components, double* values) {
  for (Index c = 0; c < components; ++c) values[c] = columns[c][lane];
}

void evaluate_terms(const Series& series, std::span<const Vec3> directions, double* values) {
  const Index components = series.quantity().components;
  TermWalk walk(series);
  for (Index first = 0; first < std::ssize(directions); first += kWidth) {
    const Index count = std::min(kWidth, std::ssize(directions) - first);
    for (Index lane = 0; lane < count; ++lane) walk.set_direction(lane, directions[first + lane]);
    for (Index q = 0; q < series.terms(); ++q) {
      const Columns& term = walk.term(q);
      for (Index lane = 0; lane < count; ++lane) {
        copy_lane(term, lane, components,
                  values + ((first + lane) * series.terms() + q) * components);
      }
    }
  }
}

void evaluate_sum(const Series& series, const Profiles& profiles, std::span<const Vec3> separations,
                  double* values) {
  const Index components = series.quantity().components;
  TermWalk walk(series);
  std::vector<double> profile(series.terms());
  std::vector<Column> weights(series.terms());
  for (Index first = 0; first < std::ssize(separations); first += kWidth) {
    const Index count = std::min(kWidth, std::ssize(separations) - first);
    for (Index lane = 0; lane < count; ++lane) {
      const Vec3 r = separations[first + lane];
      const double radius = norm(r);
      const double nearness = 1 / (radius * radius + 1);
      const double size =
          (series.quantity().is_even() ? 1 : radius * nearness) * std::sqrt(nearness);
      walk.set_direction(lane, radius > 0 ? r / radius : Vec3{});
      profiles.evaluate(nearness, profile);
      for (Index q = 0; q < series.terms(); ++q) weights[q][lane] = size * profile[q];
    }
    Columns sum{};
    for (Index q = 0; q < series.terms(); ++q) {
      const Columns& term = walk.term(q);
      for (Index c = 0; c < components; ++c) {
        for (Index lane = 0; lane < kWidth; lane += kStep) {
          store(load(&sum[c][lane]) + load(&weights[q][lane]) * load(&term[c][lane]),
                &sum[c][lane]);
        }
      }
    }
    for (Index lane = 0; lane < count; ++lane)
      copy_lane(sum, lane, components, values + (first + lane) * components);
  }
}

void evaluate_tensors(const Material& material, const Series& series, const Profiles& profiles,
                      std::span<const Vec3> separations, double* tensors) {
  constexpr Index kBatch = 128;
  const Quantity quantity = series.quantity();
  std::array<double, kBatch * kMostComponents> values;
  for (Index first = 0; first < std::ssize(separations); first += kBatch) {
    const Index count = std::min(kBatch, std::ssize(separations) - first);
    evaluate_sum(series, profiles, separations.subspan(first, count), values.data());
    for (Index i = 0; i < count; ++i) {
      material.write_tensor(quantity, &values[i * quantity.components],
                            tensors + quantity.tensor_size * (first + i));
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
