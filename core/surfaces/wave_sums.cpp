#include "core/surfaces/wave_sums.hpp"

#include <numbers>

#include "core/math/gauss.hpp"
#include "core/surfaces/octave.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surfaces/wave_sums.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "core/simd/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::surfaces::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

template <class Real>
struct Complex {
  using P = Pack<Real>;
  P re, im;

  static HWY_INLINE Complex zero() { return {splat<Real>(0), splat<Real>(0)}; }
  HWY_INLINE void assign(const Complex& other) {
    re = other.re;
    im = other.im;
  }
  HWY_INLINE void add(P factor, const Complex& value) {
    re = hn::MulAdd(factor, value.re, re);
    im = hn::MulAdd(factor, value.im, im);
  }
  HWY_INLINE void add(const Complex& a, const Complex& b) {
    re = hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, re));
    im = hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, im));
  }
};

template <class Real>
using Three = std::array<Complex<Real>, 3>;

template <class Real>
HWY_INLINE Three<Real> three_zeros() {
  return {Complex<Real>::zero(), Complex<Real>::zero(), Complex<Real>::zero()};
}

/// Writes the product of a band of three rows with a vector.
template <class Real>
HWY_INLINE void multiply(const Complex<Real>* band, const Complex<Real>* vector, Index count,
                         Complex<Real>* product) {
  Three<Real> sums = three_zeros<Real>();
  for (Index i = 0; i < count; ++i, band += 3) {
    for (Index row = 0; row < 3; ++row) sums[row].add(band[row], vector[i]);
  }
  for (Index row = 0; row < 3; ++row) product[row].assign(sums[row]);
}

/// exp(i k.x) for one pack of waves, from Taylor's series for half the angle.
template <class Real>
HWY_INLINE Complex<Real> wave_at(const Complex<Real>& wavevector, Real x, Real y) {
  constexpr Index kTerms = sizeof(Real) == 4 ? 6 : 9;
  static constexpr auto kSeries = [] {
    std::array<Real, 2 * kTerms> series{};
    double term = 1;
    for (Index n = 0; n < 2 * kTerms; ++n) {
      series[n] = static_cast<Real>(n % 4 < 2 ? term : -term);
      term *= std::numbers::pi / static_cast<double>(n + 1);
    }
    return series;
  }();
  const auto turns = hn::MulAdd(wavevector.re, splat(x), wavevector.im * splat(y));
  const auto part = turns - hn::Round(turns);
  const auto squared = part * part;
  auto cosine = splat(kSeries[2 * kTerms - 2]);
  auto sine = splat(kSeries[2 * kTerms - 1]);
  for (Index n = 2 * kTerms - 4; n >= 0; n -= 2) {
    cosine = hn::MulAdd(cosine, squared, splat(kSeries[n]));
    sine = hn::MulAdd(sine, squared, splat(kSeries[n + 1]));
  }
  sine = sine * part;
  return {hn::NegMulAdd(sine + sine, sine, splat<Real>(1)), (sine + sine) * cosine};
}

/// Hands out aligned arrays from a buffer that is large enough.
class Arena {
 public:
  Arena(Buffer<std::byte>& buffer, Index bytes) {
    if (std::ssize(buffer) < bytes + 512) buffer = Buffer<std::byte>(2 * bytes + 512);
    next_ = buffer.data();
  }
  template <class T>
  T* take(Index count) {
    return reinterpret_cast<T*>(
        std::exchange(next_, next_ + round_up(count * Index{sizeof(T)}, 64)));
  }

 private:
  std::byte* next_;
};

/// The Gauss points of the panels of some bundles, in turn. A point is a row of x, y, its place
/// along the panel, and then its weight times each function of the basis.
template <class Real>
struct Points {
  static constexpr Index kFirstWeight = 3;

  Points(const DepthBasis& depth_basis, std::span<const Bundle> bundles)
      : basis(depth_basis), stride(kFirstWeight + basis.stride()) {
    for (const Bundle& bundle : bundles) {
      panels += std::ssize(bundle.panels);
      for (const Panel& panel : bundle.panels) count += panel.points;
    }
  }

  void write(std::span<const Bundle> bundles, Real* row) const {
    for (const Bundle& bundle : bundles) {
      for (const Panel& panel : bundle.panels) {
        for (const auto [place, weight] : gauss_rule(panel.points)) {
          const Vec3 x = panel.segment.start + place * panel.segment.line;
          row[0] = static_cast<Real>(x.x);
          row[1] = static_cast<Real>(x.y);
          row[2] = static_cast<Real>(place);
          write_weights(x.z, weight, row + kFirstWeight);
          row += stride;
        }
      }
    }
  }

  /// By Clenshaw's recurrence.
  HWY_INLINE void write_weights(double depth, double weight, Real* weights) const {
    const auto [layer, x] = basis.layers.find(depth);
    const Index terms = basis.layers.terms();
    const Index width = basis.stride();
    for (Index node = 0; node < basis.size(); node += kLanes<double>) {
      const double* coefficients = &basis.coefficients[layer * terms * width + node];
      auto current = splat(0.0);
      auto later = current;
      for (Index k = terms - 1; k > 0; --k) {
        const auto next = hn::MulAdd(splat(2 * x), current, load(coefficients + k * width) - later);
        later = current;
        current = next;
      }
      std::array<double, kLanes<double>> values;
      store(splat(weight) * hn::MulAdd(splat(x), current, load(coefficients) - later),
            values.data());
      for (Index lane = 0; lane < kLanes<double>; ++lane)
        weights[node + lane] = static_cast<Real>(values[lane]);
    }
  }

  const DepthBasis& basis;
  Index stride;
  Index panels = 0;
  Index count = 0;
};

/// For each function of the basis, writes the mean along a panel of that function times the wave;
/// and with two moments after each, its mean times the place.
template <class Real, Index kMoments>
HWY_INLINE void integrate(const Complex<Real>& wavevector, const Real* points, Index count,
                          Index stride, Index nodes, Complex<Real>* means) {
  std::array<std::array<Complex<Real>, kMoments>, Octave::kMostPoints> waves;
  for (Index i = 0; i < count; ++i) {
    const Real* point = points + i * stride;
    waves[i][0].assign(wave_at(wavevector, point[0], point[1]));
    if constexpr (kMoments == 2)
      waves[i][1].assign({splat(point[2]) * waves[i][0].re, splat(point[2]) * waves[i][0].im});
  }
  // Several functions at once keep more sums under way. The rows are padded for that.
  constexpr Index kAtOnce = 4 / kMoments;
  for (Index node = 0; node < nodes; node += kAtOnce, means += 4) {
    std::array<Complex<Real>, 4> sums;
    for (Complex<Real>& sum : sums) sum.assign(Complex<Real>::zero());
    const Real* weights = points + Points<Real>::kFirstWeight + node;
    for (Index i = 0; i < count; ++i, weights += stride) {
      for (Index k = 0; k < 4; ++k)
        sums[k].add(splat(weights[k / kMoments]), waves[i][k % kMoments]);
    }
    for (Index k = 0; k < 4; ++k) means[k].assign(sums[k]);
  }
}

template <class Real>
const Complex<Real>* pack_of(const Buffer<std::byte>& table, const WaveTables& tables, Index pack) {
  return reinterpret_cast<const Complex<Real>*>(table.data() +
                                                pack * (std::ssize(table) / tables.packs));
}

// ---- Sources ----

template <class Real>
class Spreader {
 public:
  Spreader(const WaveTables& tables, std::span<const Bundle> bundles, Buffer<std::byte>& scratch)
      : tables_(tables), points_(tables.of_sources, bundles), nodes_(tables.of_sources.size()) {
    const Index complexes = (kAtOnce + 9) * points_.basis.stride();
    const Index reals = points_.count * points_.stride + 9 * points_.panels;
    Arena arena(scratch, complexes * sizeof(Complex<Real>) + reals * sizeof(Real));
    means_ = arena.take<Complex<Real>>(kAtOnce * points_.basis.stride());
    nye_ = arena.take<Complex<Real>>(9 * nodes_);
    rows_ = arena.take<Real>(points_.count * points_.stride);
    std::fill_n(rows_, points_.count * points_.stride, 0);
    points_.write(bundles, rows_);
    Real* strength = strengths_ = arena.take<Real>(9 * points_.panels);
    for (const Bundle& bundle : bundles) {
      for (const Panel& panel : bundle.panels) {
        for (Index wr = 0; wr < 9; ++wr)
          *strength++ =
              static_cast<Real>(panel.segment.burgers[wr / 3] * panel.segment.line[wr % 3]);
      }
    }
  }

  void run(std::span<const Bundle> bundles) const {
    for (Index pack = 0; pack < tables_.packs; ++pack) {
      const Real* rows = rows_;
      const Real* strengths = strengths_;
      for (const Bundle& bundle : bundles) {
        spread(pack, bundle, rows, strengths);
        for (const Panel& panel : bundle.panels) rows += panel.points * points_.stride;
        strengths += 9 * bundle.panels.size();
      }
    }
  }

 private:
  static constexpr Index kAtOnce = 16;

  HWY_INLINE void spread(Index pack, const Bundle& bundle, const Real* rows,
                         const Real* strengths) const {
    auto* amplitudes =
        reinterpret_cast<Complex<Real>*>(bundle.amplitudes) + pack * tables_.amplitudes();
    for (Index a = 0; a < tables_.amplitudes(); ++a) amplitudes[a].assign(Complex<Real>::zero());
    const Complex<Real>& forward = *pack_of<Real>(tables_.wavevectors, tables_, pack);
    const Complex<Real> backward{hn::Neg(forward.re), hn::Neg(forward.im)};
    std::array<const Real*, kAtOnce> waiting;
    Index count = 0;
    bool is_first = true;
    for (const Panel& panel : bundle.panels) {
      if (panel.waves <= pack * kLanes<Real>) break;
      if (panel.points == 0) {
        const auto& [foot, line, burgers] = panel.segment;
        const auto wave = wave_at(backward, static_cast<Real>(foot.x), static_cast<Real>(foot.y));
        for (Index w = 0; w < 3; ++w) amplitudes[w].add(splat(static_cast<Real>(burgers[w])), wave);
      } else {
        integrate<Real, 1>(backward, rows, panel.points, points_.stride, nodes_,
                           means_ + count * points_.basis.stride());
        waiting[count++] = strengths;
      }
      if (count == kAtOnce)
        add_to_nye(waiting, std::exchange(count, 0), std::exchange(is_first, false));
      rows += panel.points * points_.stride;
      strengths += 9;
    }
    if (count == 0 && is_first) return;
    if (count > 0) add_to_nye(waiting, count, is_first);
    const Complex<Real>* band = pack_of<Real>(tables_.tractions, tables_, pack);
    for (Index face = 0; face < tables_.faces; ++face, band += 27 * nodes_)
      multiply(band, nye_, 9 * nodes_, amplitudes + 3 + 3 * face);
  }

  HWY_INLINE void add_to_nye(const std::array<const Real*, kAtOnce>& strengths, Index count,
                             bool is_first) const {
    const Index stride = points_.basis.stride();
    for (Index node = 0; node < nodes_; ++node) {
      for (Index first = 0; first < 9; first += 3) {
        Complex<Real>* nye = nye_ + 9 * node + first;
        Three<Real> sums = three_zeros<Real>();
        for (Index c = 0; c < 3 && !is_first; ++c) sums[c].assign(nye[c]);
        for (Index i = 0; i < count; ++i) {
          for (Index c = 0; c < 3; ++c)
            sums[c].add(splat(strengths[i][first + c]), means_[i * stride + node]);
        }
        for (Index c = 0; c < 3; ++c) nye[c].assign(sums[c]);
      }
    }
  }

  const WaveTables& tables_;
  Points<Real> points_;
  Index nodes_;
  Complex<Real>* means_;  // of the panels that wait
  Complex<Real>* nye_;    // of a bundle, at each node
  Real* rows_;
  Real* strengths_;
};

// ---- Targets ----

template <class Real>
class Gatherer {
 public:
  Gatherer(const WaveTables& tables, std::span<const Bundle> bundles, Buffer<std::byte>& scratch)
      : tables_(tables),
        points_(tables.of_targets, bundles),
        nodes_(tables.of_targets.size()),
        width_(3 * tables.field_bands()) {
    const Index packs = 2 * (2 + width_) * points_.basis.stride() + 2 * width_ * points_.panels;
    Arena arena(scratch, packs * sizeof(P) + points_.count * points_.stride * sizeof(Real));
    means_ = arena.take<Complex<Real>>(2 * points_.basis.stride());
    fields_ = arena.take<Complex<Real>>(width_ * nodes_);
    sums_ = arena.take<P>(2 * width_ * points_.panels);
    for (Index i = 0; i < 2 * width_ * points_.panels; ++i) sums_[i] = splat<Real>(0);
    rows_ = arena.take<Real>(points_.count * points_.stride);
    std::fill_n(rows_, points_.count * points_.stride, 0);
    points_.write(bundles, rows_);
  }

  void run(std::span<const Bundle> bundles) const {
    for (Index pack = 0; pack < tables_.packs; ++pack) {
      const Real* rows = rows_;
      P* sums = sums_;
      for (const Bundle& bundle : bundles) {
        if (bundle.panels[0].waves > pack * kLanes<Real>) gather(pack, bundle, rows, sums);
        for (const Panel& panel : bundle.panels) rows += panel.points * points_.stride;
        sums += 2 * width_ * bundle.panels.size();
      }
    }
    const P* sums = sums_;
    const Index components = tables_.components;
    for (const Bundle& bundle : bundles) {
      double* moments = bundle.moments;
      for (const Panel& panel : bundle.panels) {
        for (Index s = 0; s < components; ++s) {
          const double mean = sum_of_lanes(sums[s]);
          moments[components + s] = panel.points == 1 ? mean / 2 : sum_of_lanes(sums[width_ + s]);
          moments[s] = mean - moments[components + s];
        }
        sums += 2 * width_;
        moments += 2 * components;
      }
    }
  }

 private:
  using P = Pack<Real>;

  /// The other side sees the opposite wave, and has the two faces the other way round.
  HWY_INLINE void find_fields(Index pack, const Complex<Real>& wavevector,
                              std::span<const NearBox> near) const {
    const Index given = tables_.amplitudes();
    const Index taken = 6 * tables_.faces;
    std::array<Complex<Real>, 12> sums;
    for (Index a = 0; a < taken; ++a) sums[a].assign(Complex<Real>::zero());
    for (const NearBox& box : near) {
      const auto shift = wave_at(wavevector, static_cast<Real>(box.x), static_cast<Real>(box.y));
      const auto* amplitudes =
          reinterpret_cast<const Complex<Real>*>(box.amplitudes) + pack * given;
      for (Index a = 0; a < given; ++a) {
        if (box.is_of_other_side) {
          sums[9 - a / 3 * 3 + a % 3].add(shift, {amplitudes[a].re, hn::Neg(amplitudes[a].im)});
        } else {
          sums[a].add(shift, amplitudes[a]);
        }
      }
    }
    const Complex<Real>* band = pack_of<Real>(tables_.fields, tables_, pack);
    for (Index first = 0; first < width_ * nodes_; first += 3, band += 3 * taken)
      multiply(band, sums.data(), taken, fields_ + first);
  }

  HWY_INLINE void gather(Index pack, const Bundle& bundle, const Real* rows, P* sums) const {
    const Complex<Real>& wavevector = *pack_of<Real>(tables_.wavevectors, tables_, pack);
    find_fields(pack, wavevector, bundle.near);
    for (const Panel& panel : bundle.panels) {
      if (panel.waves <= pack * kLanes<Real>) break;
      panel.points == 1 ? add_panel<1>(wavevector, rows, 1, sums)
                        : add_panel<2>(wavevector, rows, panel.points, sums);
      rows += panel.points * points_.stride;
      sums += 2 * width_;
    }
  }

  template <Index kMoments>
  HWY_INLINE void add_panel(const Complex<Real>& wavevector, const Real* rows, Index count,
                            P* sums) const {
    integrate<Real, kMoments>(wavevector, rows, count, points_.stride, nodes_, means_);
    for (Index first = 0; first < width_; first += 3) {
      std::array<P, 3 * kMoments> own;
      for (Index i = 0; i < 3 * kMoments; ++i) own[i] = sums[i / 3 * width_ + first + i % 3];
      for (Index node = 0; node < nodes_; ++node) {
        for (Index i = 0; i < 3 * kMoments; ++i) {
          const Complex<Real>& field = fields_[node * width_ + first + i % 3];
          const Complex<Real>& mean = means_[node * kMoments + i / 3];
          own[i] = hn::NegMulAdd(field.im, mean.im, hn::MulAdd(field.re, mean.re, own[i]));
        }
      }
      for (Index i = 0; i < 3 * kMoments; ++i) sums[i / 3 * width_ + first + i % 3] = own[i];
    }
  }

  const WaveTables& tables_;
  Points<Real> points_;
  Index nodes_;
  Index width_;            // the components, in whole bands
  Complex<Real>* means_;   // of one panel
  Complex<Real>* fields_;  // of a bundle's waves, at each node
  P* sums_;                // for each panel, of the mean field and then of its second moment
  Real* rows_;
};

template <class Work>
HWY_FLATTEN void run_on(const WaveTables& tables, std::span<const Bundle> bundles,
                        Buffer<std::byte>& scratch) {
  const Work work(tables, bundles, scratch);
  work.run(bundles);
}

template <class Real>
void add_amplitudes(Index bytes, const std::byte* more, std::byte* sum) {
  auto* sums = reinterpret_cast<Real*>(sum);
  for (Index i = 0; i < bytes / Index{sizeof(Real)}; i += kLanes<Real>)
    store(load(sums + i) + load(reinterpret_cast<const Real*>(more) + i), sums + i);
}

template <class Real>
WaveSums sums_in() {
  return {run_on<Spreader<Real>>, run_on<Gatherer<Real>>, add_amplitudes<Real>, kLanes<Real>,
          sizeof(Real)};
}

}  // namespace

WaveSums wave_sums(bool single_precision) {
  return single_precision ? sums_in<float>() : sums_in<double>();
}

}  // namespace ddforce::surfaces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::surfaces {

WaveSums pick_wave_sums(int simd, bool single_precision) {
  return DDF_PICK_SIMD(simd, wave_sums)(single_precision);
}

}  // namespace ddforce::surfaces
#endif
