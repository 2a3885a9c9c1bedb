// The field of many point sources at many targets.
#if defined(DDFORCE_ANISOTROPIC_POINTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_POINTS_INL
#undef DDFORCE_ANISOTROPIC_POINTS_INL
#else
#define DDFORCE_ANISOTROPIC_POINTS_INL
#endif

#include "plugins/kernels/anisotropic/potential-inl.hpp"
#include "plugins/kernels/anisotropic/softened-inl.hpp"
#include "plugins/kernels/anisotropic/vectorised.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

template <class Real>
struct PackedPoint {
  Vec3 position;
  double softening_squared;
  /// For Mura's formula, each A_g padded with zeros to eight reals. For the potential, the eight
  /// components of the source again and again.
  std::array<Real, 24> source;
};

template <class Real, class Output>
void pack_points(std::span<const ddf_point> points, void* packed) {
  auto* next = static_cast<PackedPoint<Real>*>(packed);
  for (const ddf_point& point : points) {
    const auto vector = [](const double* v) { return Vector<double>{v[0], v[1], v[2]}; };
    const auto alpha = outer(vector(point.burgers), vector(point.line));
    *next = {Vec3::from(point.position), square(point.softening), {}};
    if constexpr (Output::kIsEven) {
      const auto source = without_zz(alpha);
      for (Index i = 0; i < 24; ++i) next->source[i] = static_cast<Real>(source[i % 8]);
    } else {
      const auto strains = source_strains(alpha, 0.0);
      for (Index i = 0; i < 18; ++i)
        next->source[i / 6 * 8 + i % 6] = static_cast<Real>(strains[i / 6][i % 6]);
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

/// The distortion at one target. Each component is kept as a slice, whose lanes are added at the
/// end.
template <class Real, class Output>
class DistortionSum {
 public:
  explicit DistortionSum(const SourceBatch<Real>& sources) : sources_(sources) {
    sums_.fill(hn::Zero(kTag));
  }

  HWY_INLINE void operator()(std::span<const int32_t> owners, const Row<Real, false>* rows) {
    Slots sums;  // of this block alone, which keeps rounding down
    sums.fill(hn::Zero(kTag));
    for (const int32_t source : owners) {
      const auto& strains = sources_.points[source]->source;
      for (Index s = 0; s < 6; s += kSliceLanes<Real>) {
#pragma GCC unroll 9
        for (Index vg = 0; vg < 9; ++vg) {
          auto& sum = sums[Output::slot_of(vg / 3, vg % 3)];
          sum = hn::MulAdd(hn::LoadU(kTag, &(*rows)[vg / 3 * 6 + s]),
                           hn::LoadU(kTag, &strains[vg % 3 * 8 + s]), sum);
        }
      }
      ++rows;
    }
    for (Index s = 0; s < Output::kComponents; ++s) sums_[s] = sums_[s] + sums[s];
  }

  void add_to(const Material& material, double* field) const {
    std::array<double, Output::kComponents> slots;
    for (Index s = 0; s < Output::kComponents; ++s) slots[s] = sum_of_lanes(sums_[s]);
    Output::add_slots(material, slots, field);
  }

 private:
  using Slots = std::array<Slice<Real>, Output::kComponents>;
  static constexpr SliceTag<Real> kTag{};

  const SourceBatch<Real>& sources_;
  Slots sums_;
};

/// The potential at one target. A diagonal of the kernel meets the source twice: as it is stored,
/// it adds to the components p, and as its mirror image to the components p + d.
template <class Real>
class PotentialSum {
 public:
  explicit PotentialSum(const SourceBatch<Real>& sources) : sources_(sources) {}

  HWY_INLINE void operator()(std::span<const int32_t> owners, const Row<Real, true>* rows) {
    constexpr SliceTag<Real> kTag;
    for (Index p = 0; p < 8; p += kSliceLanes<Real>) {
      std::array<Slice<Real>, kDiagonals> sums;  // that of d goes to the components p + d
      sums.fill(hn::Zero(kTag));
      for (Index i = 0; i < std::ssize(owners); ++i) {
        const Real* source = &sources_.points[owners[i]]->source[p];
#pragma GCC unroll 5
        for (Index d = 0; d < kDiagonals; ++d) {
          if (8 * d + p >= kPotentialKernel.components) break;
          const auto diagonal = hn::LoadU(kTag, &rows[i][8 * d + p]);
          sums[0] = hn::MulAdd(diagonal, hn::LoadU(kTag, source + d), sums[0]);
          if (d > 0) sums[d] = hn::MulAdd(diagonal, hn::LoadU(kTag, source), sums[d]);
        }
      }
      for (Index d = 0; d < kDiagonals; ++d)
        hn::StoreU(hn::LoadU(kTag, &sums_[d][p]) + sums[d], kTag, &sums_[d][p]);
    }
  }

  void add_to(const Material& /*material*/, double* field) const {
    std::array<double, 8> potential{};
    for (Index d = 0; d < kDiagonals; ++d) {
      for (Index p = 0; p < 8; ++p) potential[(p + d) % 8] += sums_[d][p];
    }
    for (Index p = 0; p < 8; ++p) field[p] += potential[p];
    field[8] -= potential[0] + potential[4];
  }

 private:
  static constexpr Index kDiagonals = 5;

  const SourceBatch<Real>& sources_;
  std::array<std::array<Real, 8>, kDiagonals> sums_{};
};

template <class Real, class Output>
void sum_points(const Field& field, const PointSum& sum) {
  constexpr Index kBatch = Samples<Real>::kCapacity;
  using Sum = std::conditional_t<Output::kIsEven, PotentialSum<Real>, DistortionSum<Real, Output>>;
  SoftenedSamples<Real, Output::kIsEven> samples(field, sum.split);
  for (Index first = 0; first < std::ssize(sum.sources); first += kBatch) {
    const SourceBatch<Real> sources(
        sum.packed, sum.sources.subspan(first, std::min(kBatch, std::ssize(sum.sources) - first)));
    for (Index t = 0; t < std::ssize(sum.targets); ++t) {
      const Vec3 target = sum.targets[t];
      for (Index i = 0; i < sources.count; ++i) {
        samples.add(static_cast<Real>(target.x - sources.x[i]),
                    static_cast<Real>(target.y - sources.y[i]),
                    static_cast<Real>(target.z - sources.z[i]), sources.softening_squared[i], 1, i);
      }
      Sum at_target(sources);
      samples.look_up(at_target);
      at_target.add_to(field.expansion().material, sum.field + Output::kComponents * t);
    }
  }
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
