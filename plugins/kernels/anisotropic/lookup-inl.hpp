// Reads a field's table (field_layout.hpp) at a list of separations r. With R^2 = r^2 + 1,
//
//   S(r) = |r| / R^3  sum over layers k of  a_k(1 / R^2)  sum over i, j of  c_kij T_i(u) T_j(v).
//
// The direction of r picks a patch and the place (u, v) in it (patches.hpp), and the nearness 1 /
// R^2 picks a bin, in which the amplitudes a_k are polynomials. The coefficients c_kij for one
// patch and one shell of bins lie together, as a cell. Each is a row of the field's components. The
// potential's kernel is read in the same way, with 1 / R in front.
//
// A look-up has three steps. `locate` finds the patches and the T_i T_j, in vectors over
// separations. `find_cell` finds the bin and its amplitudes. `sum_cell` does the sums, in vectors
// over components.
#if defined(DDFORCE_ANISOTROPIC_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DDFORCE_ANISOTROPIC_LOOKUP_INL
#undef DDFORCE_ANISOTROPIC_LOOKUP_INL
#else
#define DDFORCE_ANISOTROPIC_LOOKUP_INL
#endif

#include "plugins/kernels/anisotropic/field.hpp"
#include "plugins/kernels/anisotropic/mura-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::anisotropic::HWY_NAMESPACE {

/// What the table holds, for the loops that are compiled for each parity.
template <bool kIsEven>
constexpr Quantity kTabulated = kIsEven ? kPotentialKernel : kForceStress;

/// A slice is one vector register, with some of the components of one value of the field.
template <class Real>
using SliceTag = hn::CappedTag<Real, 8>;
template <class Real>
using Slice = hn::Vec<SliceTag<Real>>;
template <class Real>
constexpr Index kSliceLanes = hn::MaxLanes(SliceTag<Real>{});
template <class Real, bool kIsEven>
constexpr Index kSlices =
    round_up(kTabulated<kIsEven>.components, kSliceLanes<Real>) / kSliceLanes<Real>;

/// Without vectors, unrolling would only make the code long.
constexpr int kUnrolled = kSliceLanes<float> == 1 ? 1 : kMostDegrees;

/// One value of the field, and zeros up to a whole slice.
template <class Real, bool kIsEven>
using Row = std::array<Real, round_up(kTabulated<kIsEven>.components, 8)>;

/// Mirroring the axis a negates the components of the field that have an odd number of indices a.
/// The octant's number has the bit a set if the axis a is negative.
constexpr bool is_negated(Quantity quantity, Index octant, Index c) {
  const auto [i, j] = quantity.is_even() ? entry_of(c) : kVoigtPairs[c % 6];
  const Index flips = quantity.is_even()
                          ? octant >> i / 3 ^ octant >> i % 3 ^ octant >> j / 3 ^ octant >> j % 3
                          : octant >> c / 6 ^ octant >> i ^ octant >> j;
  return (flips & 1) != 0;
}

template <class Real>
constexpr auto octant_signs(Quantity quantity) {
  std::array<std::array<Real, round_up(kMostComponents, 8)>, 8> signs{};
  for (Index octant = 0; octant < 8; ++octant) {
    for (Index c = 0; c < quantity.components; ++c)
      signs[octant][c] = is_negated(quantity, octant, c) ? -1 : 1;
  }
  return signs;
}

template <class Real, bool kIsEven>
alignas(64) constexpr auto kOctantSigns = octant_signs<Real>(kTabulated<kIsEven>);

/// Weighted separations, each of which belongs to some source or item, its owner.
template <class Real>
struct Samples {
  static constexpr Index kCapacity = 512;
  template <class T>
  using Column = std::array<T, kCapacity + 16>;

  void add(Real along_x, Real along_y, Real along_z, Real factor, Index source) {
    x[count] = along_x;
    y[count] = along_y;
    z[count] = along_z;
    weight[count] = factor;
    owner[count++] = static_cast<int32_t>(source);
  }
  void add_if(bool wanted, Real along_x, Real along_y, Real along_z, Real factor, Index source) {
    add(along_x, along_y, along_z, factor, source);
    count -= static_cast<Index>(!wanted);
  }

  alignas(64) Column<Real> x, y, z, weight;
  Column<int32_t> owner;
  Index count = 0;
};

/// Samples are evaluated this many at a time, so that all but the table stays in the first cache.
constexpr Index kBlock = 32;

/// Where a block of samples lies in a table.
template <class Real>
struct Places {
  using Column = std::array<Real, kBlock>;

  alignas(64) Column patch;
  Column nearness;
  Column octant;  ///< zero unless the table has only one
  /// Each times the sample's weight and the factor in front. An odd field is negated on the cube's
  /// far faces.
  std::array<Column, polynomials_below(kMostDegrees)> polynomials;
};

/// The products T_i(u) T_j(v) times `scale`, by the recurrence T_n = 2 x T_(n-1) - T_(n-2).
template <class Real>
HWY_INLINE void write_polynomials(Pack<Real> u, Pack<Real> v, Pack<Real> scale, Index degrees,
                                  Index lane, Places<Real>& places) {
  std::array<Pack<Real>, kMostDegrees> in_u;
  std::array<Pack<Real>, kMostDegrees> in_v;
  in_u[0] = scale;
  in_u[1] = scale * u;
  in_v[0] = splat<Real>(1);
  in_v[1] = v;
  auto* polynomial = places.polynomials.data();
  for (Index d = 0; d < degrees; ++d) {
    if (d >= 2) {
      in_u[d] = (u + u) * in_u[d - 1] - in_u[d - 2];
      in_v[d] = (v + v) * in_v[d - 1] - in_v[d - 2];
    }
    for (Index j = 0; j <= d; ++j) store(in_u[d - j] * in_v[j], &(*polynomial++)[lane]);
  }
}

template <bool kIsEven, class Real>
HWY_INLINE void locate(const Field& field, const Samples<Real>& samples, Index first, Index count,
                       Places<Real>& places) {
  using P = Pack<Real>;
  const P one = splat<Real>(1);
  const P divisions = splat(static_cast<Real>(field.expansion().patches.divisions()));
  const bool has_mirrors = field.expansion().patches.has_mirrors();
  const P middle = splat<Real>(has_mirrors ? 0 : 0.5) * divisions;
  const Index degrees = field.table<Real>().degrees;
  for (Index lane = 0; lane < count; lane += kLanes<Real>) {
    const Index i = first + lane;
    Vector<P> r{load(&samples.x[i]), load(&samples.y[i]), load(&samples.z[i])};
    P octant = splat<Real>(0);
    if (has_mirrors) {
      const auto bit = [&](P x, Real value) HWY_ATTR {
        return hn::IfThenElseZero(x < splat<Real>(0), splat(value));
      };
      octant = bit(r.x, 1) + bit(r.y, 2) + bit(r.z, 4);
      r.assign({hn::Abs(r.x), hn::Abs(r.y), hn::Abs(r.z)});
    }
    store(octant, &places.octant[lane]);
    // The largest component picks the cube's face. The other two, over it, give the place there.
    const auto on_x = hn::Abs(r.x) > hn::Max(hn::Abs(r.y), hn::Abs(r.z));
    const auto on_y = hn::Abs(r.y) > hn::Abs(r.z);
    const auto by_face = [&](P x, P y, P z) {
      return hn::IfThenElse(on_x, x, hn::IfThenElse(on_y, y, z));
    };
    const P height = by_face(r.x, r.y, r.z);
    const P zoom = (divisions - middle) /
                   hn::CopySignToAbs(hn::Max(hn::Abs(height), splat<Real>(1e-30F)), height);
    const P u = by_face(r.y, r.z, r.x) * zoom + middle;
    const P v = by_face(r.z, r.x, r.y) * zoom + middle;
    const P row = hn::Min(hn::Floor(hn::Abs(u)), divisions - one);
    const P column = hn::Min(hn::Floor(hn::Abs(v)), divisions - one);
    const P face = by_face(splat<Real>(0), one, one + one);
    store((face * divisions + row) * divisions + column, &places.patch[lane]);

    const P nearness = one / (dot(r, r) + one);
    store(nearness, &places.nearness[lane]);
    const P size = kIsEven ? hn::Sqrt(nearness)
                           : hn::CopySignToAbs(hn::Sqrt(dot(r, r) * nearness) * nearness, height);
    write_polynomials(splat<Real>(2) * (u - row) - one, splat<Real>(2) * (v - column) - one,
                      size * load(&samples.weight[i]), degrees, lane, places);
  }
}

/// What one sample reads of the table.
template <class Real>
struct Reading {
  std::array<Real, kMostLayers> amplitudes;
  const BinReading* bin;
  const Real* cell;
};

template <class Real>
HWY_INLINE void find_cell(const FieldTable<Real>& table, Index bin, Real nearness, Real patch,
                          Reading<Real>& reading) {
  constexpr SliceTag<Real> kTag;
  const BinReading& at = table.bins[bin];
  reading.bin = &at;
  reading.cell = table.cells + at.shell_start + static_cast<Index>(patch) * at.cell_size;
  const auto place = hn::Set(kTag, static_cast<Real>((nearness - at.edge) * at.inverse_width));
  for (Index k = 0; k < kMostLayers; k += kSliceLanes<Real>) {
    const Real* powers = table.amplitudes + bin * table.powers * kMostLayers + k;
    auto amplitudes = hn::LoadU(kTag, powers + (table.powers - 1) * kMostLayers);
    for (Index power = table.powers - 2; power >= 0; --power) {
      amplitudes = hn::MulAdd(amplitudes, place, hn::LoadU(kTag, powers + power * kMostLayers));
    }
    hn::StoreU(amplitudes, kTag, &reading.amplitudes[k]);
  }
}

template <bool kIsEven, class Real>
HWY_INLINE void sum_cell(const Reading<Real>& reading, const Places<Real>& places, Index lane,
                         Row<Real, kIsEven>& row) {
  constexpr SliceTag<Real> kTag;
  using Slices = std::array<Slice<Real>, kSlices<Real, kIsEven>>;
  Slices sum;
  sum.fill(hn::Zero(kTag));
  for (Index k = 0; k < reading.bin->layers; ++k) {
    const Real* coefficients = reading.cell + reading.bin->layer_starts[k];
    const Index degrees = reading.bin->degrees[k];
    Slices layer;
    layer.fill(hn::Zero(kTag));
    // Unrolled, there is one branch for each degree, and none for each polynomial.
#pragma GCC unroll kUnrolled
    for (Index degree = 0; degree < kMostDegrees; ++degree) {
      if (degree == degrees) break;
#pragma GCC unroll kUnrolled
      for (Index j = 0; j <= degree; ++j) {
        const Index i = polynomials_below(degree) + j;
        const auto polynomial = hn::Set(kTag, places.polynomials[i][lane]);
#pragma GCC unroll 18
        for (Index s = 0; s < kSlices<Real, kIsEven>; ++s) {
          layer[s] = hn::MulAdd(polynomial,
                                hn::LoadU(kTag, coefficients + i * kTabulated<kIsEven>.components +
                                                    s * kSliceLanes<Real>),
                                layer[s]);
        }
      }
    }
    const auto amplitude = hn::Set(kTag, reading.amplitudes[k]);
#pragma GCC unroll 18
    for (Index s = 0; s < kSlices<Real, kIsEven>; ++s)
      sum[s] = hn::MulAdd(amplitude, layer[s], sum[s]);
  }
  const auto& signs = kOctantSigns<Real, kIsEven>[static_cast<Index>(places.octant[lane])];
#pragma GCC unroll 18
  for (Index s = 0; s < kSlices<Real, kIsEven>; ++s) {
    const Index c = s * kSliceLanes<Real>;
    hn::StoreU(sum[s] * hn::LoadU(kTag, &signs[c]), kTag, &row[c]);
  }
}

/// A table outgrows the second cache, so a sample asks for its cell a few samples ahead.
template <bool kIsEven, class Real>
HWY_INLINE void prefetch_cell(const Reading<Real>& reading) {
  constexpr Index kLine = 64 / sizeof(Real);
  constexpr Index kMostLines =
      2 * kTabulated<kIsEven>.components / 3;  // the processor follows the rest by itself
  const Index reals = std::min<Index>(reading.bin->cell_size, kMostLines * kLine);
  for (Index first = 0; first < reals + kLine - 1; first += kLine)
    __builtin_prefetch(reading.cell + first);
}

template <bool kIsEven, class Real>
HWY_NOINLINE void look_up(const Field& field, const Samples<Real>& samples, Index first,
                          Index count, Row<Real, kIsEven>* rows) {
  Places<Real> places;
  locate<kIsEven>(field, samples, first, count, places);
  const Bins bins = field.profiles().bins();
  const FieldTable<Real> table = field.table<Real>();
  std::array<Reading<Real>, kBlock> readings;
  for (Index lane = 0; lane < count; ++lane) {
    const Real nearness = places.nearness[lane];
    find_cell(table, bins.find(nearness), nearness, places.patch[lane], readings[lane]);
  }
  constexpr Index kAhead = 3;
  for (Index lane = 0; lane < std::min(kAhead, count); ++lane)
    prefetch_cell<kIsEven>(readings[lane]);
  for (Index lane = 0; lane < count; ++lane) {
    if (lane + kAhead < count) prefetch_cell<kIsEven>(readings[lane + kAhead]);
    sum_cell<kIsEven>(readings[lane], places, lane, rows[lane]);
  }
}

/// What takes the place of look_up for a field whose table would be too large.
template <bool kIsEven, class Real>
HWY_NOINLINE void sum_series(const Field& field, const Samples<Real>& samples, Index first,
                             Index count, Row<Real, kIsEven>* rows) {
  std::array<Vec3, kBlock> separations;
  for (Index i = 0; i < count; ++i) {
    separations[i] = {samples.x[first + i], samples.y[first + i], samples.z[first + i]};
  }
  std::array<double, kBlock * kTabulated<kIsEven>.components> values;
  const Patches& patches = field.expansion().patches;
  patches.routines().sum(patches.series(), field.profiles(), std::span(separations).first(count),
                         values.data());
  for (Index i = 0; i < count; ++i) {
    rows[i] = {};
    for (Index c = 0; c < kTabulated<kIsEven>.components; ++c)
      rows[i][c] = samples.weight[first + i] *
                   static_cast<Real>(values[i * kTabulated<kIsEven>.components + c]);
  }
}

/// Empties the samples, block by block, into take(owners, weighted values).
template <bool kIsEven, class Real, class Take>
HWY_INLINE void drain(const Field& field, Samples<Real>& samples, Take& take) {
  if (samples.count == 0) return;
  for (auto* column : {&samples.x, &samples.y, &samples.z, &samples.weight}) {
    store(splat<Real>(0), &(*column)[samples.count]);
  }
  alignas(64) std::array<Row<Real, kIsEven>, kBlock> rows;
  for (Index first = 0; first < samples.count; first += kBlock) {
    const Index count = std::min(kBlock, samples.count - first);
    (field.tabulated() ? look_up<kIsEven, Real> : sum_series<kIsEven, Real>)(field, samples, first,
                                                                             count, rows.data());
    take(std::span<const int32_t>(&samples.owner[first], count), rows.data());
  }
  samples.count = 0;
}

}  // namespace ddforce::anisotropic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
