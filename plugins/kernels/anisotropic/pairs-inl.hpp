// The stress of many point sources at many targets.
#if defined(DDFORCE_ANISOTROPIC_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_PAIRS_INL
#undef DDFORCE_ANISOTROPIC_PAIRS_INL
#else
#define DDFORCE_ANISOTROPIC_PAIRS_INL
#endif

#include <numeric>

#include "plugins/kernels/anisotropic/lookup-inl.hpp"
#include "plugins/kernels/anisotropic/vectorised.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real>
struct PackedPoint {
  Vec3 position;
  double softening_squared;
  std::array<std::array<Real, 8>, 3> strains;  ///< A_g, padded with zeros
};

template <class Real>
void pack_points(std::span<const ddf_point> points, void* packed) {
  auto* next = static_cast<PackedPoint<Real>*>(packed);
  for (const ddf_point& point : points) {
    const auto vector = [](const double* v) { return Vector<double>{v[0], v[1], v[2]}; };
    const auto strains = source_strains(outer(vector(point.burgers), vector(point.line)), 0.0);
    *next = {Vec3::from(point.position), square(point.softening), {}};
    for (Index g = 0; g < 3; ++g) {
      for (Index s = 0; s < 6; ++s) next->strains[g][s] = static_cast<Real>(strains[g][s]);
    }
    ++next;
  }
}

/// As many sources as a list of samples can hold, with what the search for pairs needs as columns.
template <class Real>
struct SourceBatch {
  template <class T>
  using Column = std::array<T, Samples<Real>::kCapacity>;

  SourceBatch(const void* packed, std::span<const Index> sources) : count(std::ssize(sources)) {
    for (Index i = 0; i < count; ++i) {
      points[i] = static_cast<const PackedPoint<Real>*>(packed) + sources[i];
      x[i] = points[i]->position.x;
      y[i] = points[i]->position.y;
      z[i] = points[i]->position.z;
      softening_squared[i] = static_cast<Real>(points[i]->softening_squared);
    }
  }

  alignas(64) Column<double> x, y, z;
  Column<Real> softening_squared;
  Column<const PackedPoint<Real>*> points;
  Index count;
};

/// The strain at one target. Each component is kept as a slice, whose lanes are added at the end.
template <class Real>
class StrainSum {
 public:
  explicit StrainSum(const SourceBatch<Real>& sources) : sources_(sources) {
    sums_.fill(hn::Zero(kTag));
  }

  HWY_INLINE void operator()(std::span<const int32_t> owners, const Row<Real>* rows) {
    Voigt<Slice<Real>> sums;  // of this block alone, which keeps rounding down
    sums.fill(hn::Zero(kTag));
    for (const int32_t source : owners) {
      const auto& strains = sources_.points[source]->strains;
      for (Index s = 0; s < 6; s += kSliceLanes<Real>) {
#pragma GCC unroll 9
        for (Index vg = 0; vg < 9; ++vg) {
          auto& sum = sums[voigt(vg / 3, vg % 3)];
          sum = hn::MulAdd(hn::LoadU(kTag, &(*rows)[vg / 3 * 6 + s]),
                           hn::LoadU(kTag, &strains[vg % 3][s]), sum);
        }
      }
      ++rows;
    }
    for (Index s = 0; s < 6; ++s) sums_[s] = sums_[s] + sums[s];
  }

  Stress stress(const Material& material) const {
    Stress total;
    for (Index j = 0; j < 6; ++j) {
      total += sum_of_lanes(sums_[j]) * Stress{material.stiffness[j]};
    }
    return total;
  }

 private:
  static constexpr SliceTag<Real> kTag{};

  const SourceBatch<Real>& sources_;
  Voigt<Slice<Real>> sums_;
};

/// Sorts one target's pairs by the field that they need.
template <class Real>
class PairSorter {
 public:
  PairSorter(const Field& whole, const Split* split) : whole_(whole), split_(split) {}

  Stress stress_at(Vec3 target, const SourceBatch<Real>& sources) {
    separate(target, sources);
    StrainSum<Real> strain(sources);
    if (split_ != nullptr) {
      select(sources);
      drain(split_->short_range, plain_, strain);
      drain(split_->long_range, smooth_, strain);
      drain(whole_, softened_, strain);
    } else {
      std::iota(all_.owner.begin(), all_.owner.begin() + sources.count, 0);
      drain(whole_, all_, strain);
    }
    return strain.stress(whole_.expansion().material);
  }

 private:
  void separate(Vec3 target, const SourceBatch<Real>& sources) {
    all_.count = sources.count;
    for (Index i = 0; i < sources.count; ++i) {
      all_.x[i] = static_cast<Real>(target.x - sources.x[i]);
      all_.y[i] = static_cast<Real>(target.y - sources.y[i]);
      all_.z[i] = static_cast<Real>(target.z - sources.z[i]);
      squares_[i] = all_.x[i] * all_.x[i] + all_.y[i] * all_.y[i] + all_.z[i] * all_.z[i];
      const Real floor = std::numeric_limits<Real>::min();
      const Real part =
          (squares_[i] + floor) / (std::max(squares_[i], sources.softening_squared[i]) + floor);
      all_.weight[i] = part * part;
    }
  }

  /// A softened pair is not taken from the short-range table: the core subtracts its point_stress
  /// again, and the two tables' errors would not cancel.
  void select(const SourceBatch<Real>& sources) {
    const auto cutoff_squared = static_cast<Real>(square(split_->cutoff));
    const auto zoom = static_cast<Real>(1 / split_->smooth_radius);
    Index count = 0;
    for (Index i = 0; i < sources.count; ++i) {
      chosen_[count] = static_cast<int32_t>(i);
      count += squares_[i] < std::max(cutoff_squared, sources.softening_squared[i]) ? 1 : 0;
    }
    for (const Index i : std::span(chosen_).first(count)) {
      const Real x = all_.x[i];
      const Real y = all_.y[i];
      const Real z = all_.z[i];
      if (squares_[i] >= sources.softening_squared[i]) {
        plain_.add(x, y, z, 1, i);
      } else if (squares_[i] < cutoff_squared) {
        softened_.add(x, y, z, all_.weight[i], i);
        smooth_.add(zoom * x, zoom * y, zoom * z, -zoom * zoom, i);
      } else {
        softened_.add(x, y, z, all_.weight[i] - 1, i);
      }
    }
  }

  const Field& whole_;
  const Split* split_;
  Samples<Real> all_, plain_, softened_, smooth_;
  std::array<Real, Samples<Real>::kCapacity> squares_;
  std::array<int32_t, Samples<Real>::kCapacity> chosen_;
};

template <class Real>
void sum_points(const Field& field, const PointSum& sum) {
  constexpr Index kBatch = Samples<Real>::kCapacity;
  PairSorter<Real> sorter(field, sum.split);
  for (Index first = 0; first < std::ssize(sum.sources); first += kBatch) {
    const SourceBatch<Real> sources(
        sum.packed, sum.sources.subspan(first, std::min(kBatch, std::ssize(sum.sources) - first)));
    for (Index t = 0; t < std::ssize(sum.targets); ++t)
      sum.stress[t] += sorter.stress_at(sum.targets[t], sources);
  }
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
