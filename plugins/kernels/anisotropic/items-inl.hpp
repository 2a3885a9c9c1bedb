// The field of independent points and segments: the table's values are summed over each item's
// samples, and then meets its source once.
#if defined(DDFORCE_ANISOTROPIC_ITEMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_ITEMS_INL
#undef DDFORCE_ANISOTROPIC_ITEMS_INL
#else
#define DDFORCE_ANISOTROPIC_ITEMS_INL
#endif

#include "core/simd/rows-inl.hpp"
#include "plugins/kernels/anisotropic/arcs.hpp"
#include "plugins/kernels/anisotropic/lookup-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

constexpr Index kItemBatch = 64;
using ItemColumn = std::array<double, kItemBatch>;

/// The summed field of a batch of items.
template <class Real, class Output>
class ItemSums {
 public:
  static constexpr Index kWidth = kTabulated<Output::kIsEven>.components;
  using Values = Row<Real, Output::kIsEven>;

  void operator()(std::span<const int32_t> owners, const Values* rows) {
    constexpr SliceTag<Real> kTag;
    for (const int32_t item : owners) {
      for (Index c = 0; c < kWidth; c += kSliceLanes<Real>) {
        hn::StoreU(hn::LoadU(kTag, &sums_[item][c]) + hn::LoadU(kTag, &(*rows)[c]), kTag,
                   &sums_[item][c]);
      }
      ++rows;
    }
  }

  void store_field(const Material& material, const ddf_columns& items, Index first,
                   Index count) const {
    const Output output(material);
    for (Index i = 0; i < count; i += kLanes<Real>) {
      const auto vector = [&](const double* columns) HWY_ATTR -> Vector<Pack<Real>> {
        const auto at = [&](Index axis) HWY_ATTR {
          return blocks::load_as(Tag<Real>{}, columns + axis * items.stride + first + i);
        };
        return {at(0), at(1), at(2)};
      };
      LaneRows<Real, const Real> rows;
      for (Index lane = 0; lane < kLanes<Real>; ++lane) rows[lane] = sums_[i + lane].data();
      std::array<Pack<Real>, round_up(kWidth, 4)> field;
      load_rows<Real, round_up(kWidth, 4)>(rows, field.data());
      const auto values =
          output.of_source(field.data(), outer(vector(items.burgers), vector(items.line)));
      for (Index s = 0; s < Output::kComponents; ++s)
        blocks::write_as<false>(Tag<Real>{}, values[s],
                                items.stress + s * items.stride + first + i);
    }
  }

 private:
  alignas(64) std::array<Values, kItemBatch> sums_{};
};

template <class Real, class Output>
void point_field(const Field& field, const ddf_columns& items) {
  Samples<Real> samples;
  for (Index first = 0; first < items.count; first += kItemBatch) {
    const Index count = std::min(kItemBatch, items.count - first);
    const double* r = items.separation + first;
    for (Index i = 0; i < count; ++i) {
      samples.add(static_cast<Real>(r[i]), static_cast<Real>(r[items.stride + i]),
                  static_cast<Real>(r[2 * items.stride + i]), 1, i);
    }
    ItemSums<Real, Output> sums;
    drain<Output::kIsEven>(field, samples, sums);
    sums.store_field(field.expansion().material, items, first, count);
  }
}

/// A batch of segments as arcs. The separations along one are offset + height tan(angle) tangent,
/// where height^2 = offset^2 + 1.
struct Arcs {
  alignas(64) std::array<ItemColumn, 3> offset;
  std::array<ItemColumn, 3> rise;  ///< height times tangent
  ItemColumn cosine, sine;         ///< of the middle angle
  ItemColumn height;
  ItemColumn start,
      length;  ///< along the tangent, the separation runs from start to start - length
  ItemColumn largest_tau;
  ItemColumn root_of_tau;
  ItemColumn weight;
};

HWY_INLINE void store_vector(const Vector<Pack<double>>& v, std::array<ItemColumn, 3>& columns,
                             Index i) {
  store(v.x, &columns[0][i]);
  store(v.y, &columns[1][i]);
  store(v.z, &columns[2][i]);
}

HWY_INLINE void find_arcs(const Field& field, const ddf_columns& items, Index first, Index count,
                          Arcs& arcs) {
  using P = Pack<double>;
  const double tolerance = field.expansion().tolerance;
  const bool is_odd = !field.expansion().series.quantity().is_even();
  const P one = splat(1.0);
  for (Index i = 0; i < count; i += kLanes<double>) {
    const auto r = load_vector(items.separation + first + i, items.stride);
    const auto line = load_vector(items.line + first + i, items.stride);
    const P length = hn::Max(hn::Sqrt(dot(line, line)), splat(1e-150));
    const P inverse_length = one / length;
    const auto tangent = inverse_length * line;
    const P start = dot(r, tangent);
    const auto offset = r - start * tangent;
    const P height_squared = dot(offset, offset) + one;
    const P height = hn::Sqrt(height_squared);

    // If the field is odd, then around a target on the segment equal stretches cancel. Leaving them
    // out spares the passage through the core, and the error that it would bring.
    const P thickness = splat(0.01 * tolerance) + splat(1e-14) * length;
    const auto on_segment = hn::And(dot(offset, offset) < thickness * thickness,
                                    hn::Abs(start + start - length) < length);
    const P span = is_odd ? hn::IfThenElse(on_segment, start + start - length, length) : length;
    const P end = start - span;

    const P to_start = inverse_sqrt(start * start + height_squared);
    const P to_end = inverse_sqrt(end * end + height_squared);
    const P cosine = height * (to_start + to_end);
    const P sine = start * to_start + end * to_end;
    const P chord = hn::Sqrt(cosine * cosine + sine * sine);  // 2 cos(half the arc)
    const P inverse_chord = one / chord;
    const P tau = height * span * to_start * to_end * inverse_chord / (one + splat(0.5) * chord);

    store_vector(offset, arcs.offset, i);
    store_vector(height * tangent, arcs.rise, i);
    store(cosine * inverse_chord, &arcs.cosine[i]);
    store(sine * inverse_chord, &arcs.sine[i]);
    store(height, &arcs.height[i]);
    store(start, &arcs.start[i]);
    store(length, &arcs.length[i]);
    store(tau, &arcs.largest_tau[i]);
    store(hn::Sqrt(hn::Abs(tau)), &arcs.root_of_tau[i]);
    store((tau + tau) * height * inverse_length, &arcs.weight[i]);
  }
}

template <class Real>
HWY_INLINE void sample_arc(const Arcs& arcs, Index item, const ArcRules& rules, ArcRules::Rule rule,
                           Samples<Real>& samples) {
  constexpr SliceTag<Real> kTag;
  const auto of = [&](const ItemColumn& column) {
    return hn::Set(kTag, static_cast<Real>(column[item]));
  };
  const auto one = hn::Set(kTag, 1);
  for (Index node = 0; node < rule.order; node += kSliceLanes<Real>) {
    // Lanes past the rule's end hold the next rule's nodes, and are overwritten.
    const auto tau =
        of(arcs.largest_tau) * hn::LoadU(kTag, rules.places<Real>() + rule.first + node);
    const auto along = one - tau * tau;  // cos(phi) and sin(phi), times 1 + tau^2
    const auto across = tau + tau;
    const auto secant = one / (of(arcs.cosine) * along - of(arcs.sine) * across);
    const auto tangent = (of(arcs.sine) * along + of(arcs.cosine) * across) * secant;
    const auto weight =
        of(arcs.weight) * hn::LoadU(kTag, rules.weights<Real>() + rule.first + node);
    const Index i = samples.count + node;
    hn::StoreU(of(arcs.offset[0]) + tangent * of(arcs.rise[0]), kTag, &samples.x[i]);
    hn::StoreU(of(arcs.offset[1]) + tangent * of(arcs.rise[1]), kTag, &samples.y[i]);
    hn::StoreU(of(arcs.offset[2]) + tangent * of(arcs.rise[2]), kTag, &samples.z[i]);
    hn::StoreU(weight * (one + tau * tau) * secant * secant, kTag, &samples.weight[i]);
    std::fill_n(&samples.owner[i], kSliceLanes<Real>, static_cast<int32_t>(item));
  }
  samples.count += rule.order;
}

/// The mean of 1 / R along a segment.
inline double mean_inverse_distance(double start, double length, double height) {
  const double end = start - length;
  if (start * end <= 0) return (std::asinh(start / height) - std::asinh(end / height)) / length;
  // The same difference, in a form that does not cancel.
  const auto reach = [height](double along) { return std::sqrt(square(along) + square(height)); };
  return std::asinh(length * (start + end) / (start * reach(end) + end * reach(start))) / length;
}

/// For the potential: one more sample, far along the line, for what the item's last `order` samples
/// miss of the mean of 1 / R.
template <class Real>
HWY_INLINE void sample_limit(const Arcs& arcs, Index item, Index order, Samples<Real>& samples) {
  constexpr double kFar = 1e9;
  double missed = mean_inverse_distance(arcs.start[item], arcs.length[item], arcs.height[item]);
  for (Index i = samples.count - order; i < samples.count; ++i)
    missed -= samples.weight[i] /
              std::sqrt(norm_squared(Vec3{samples.x[i], samples.y[i], samples.z[i]}) + 1);
  const auto far = [&](Index axis) {
    return static_cast<Real>(kFar * arcs.rise[axis][item] / arcs.height[item]);
  };
  samples.add(far(0), far(1), far(2), static_cast<Real>(kFar * missed), item);
}

template <class Real, class Output>
void segment_field(const Field& field, const ArcRules& rules, const ddf_columns& items) {
  static_assert(ArcRules::kLargestOrder < Samples<Real>::kCapacity);
  Samples<Real> samples;
  Arcs arcs;
  for (Index first = 0; first < items.count; first += kItemBatch) {
    const Index count = std::min(kItemBatch, items.count - first);
    find_arcs(field, items, first, count, arcs);
    ItemSums<Real, Output> sums;
    for (Index item = 0; item < count; ++item) {
      const ArcRules::Rule rule = rules.rule(arcs.root_of_tau[item], arcs.height[item]);
      if (samples.count + rule.order >= Samples<Real>::kCapacity)
        drain<Output::kIsEven>(field, samples, sums);
      sample_arc(arcs, item, rules, rule, samples);
      if constexpr (Output::kIsEven) sample_limit(arcs, item, rule.order, samples);
    }
    drain<Output::kIsEven>(field, samples, sums);
    sums.store_field(field.expansion().material, items, first, count);
  }
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
