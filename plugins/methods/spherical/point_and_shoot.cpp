// The three steps of a translation. Each is a set of small matrix products on pairs of rows, a sine
// and a cosine. The pair of m = 0 takes the row before it for its sine, with weight zero.
#include "plugins/methods/spherical/translator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/spherical/point_and_shoot.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "plugins/support/series/slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::spherical::HWY_NAMESPACE {

using series::HWY_NAMESPACE::run_tiles;
using series::HWY_NAMESPACE::Slice;
using series::HWY_NAMESPACE::Sums;

constexpr Index kTile = 6;  // twelve sums, of the sixteen registers of AVX2

/// Turns one degree of a multipole about z, then about y.
template <class Real>
struct TurnTowards {
  Slice<Real> s;
  Index degree;
  Index azimuths;
  const Pair<Real>* phases;
  const Pair<Real>* tilts;
  const Row<Real>* from;
  Row<Real>* to;  ///< pairs, by m

  template <Index Size>
  HWY_INLINE void tile(Index first) const {
    Sums<Real, Size> sines;
    Sums<Real, Size> cosines;
    const Pair<Real>* tilt = tilts + first;
    for (Index m = 0; m <= degree; ++m, tilt += azimuths) {
      const auto x = s.load(from[cosine(m)]);
      const auto y = s.load(from[sine(m)]);
      const auto turned_x = s.splat(phases[m].cosine) * x + s.splat(phases[m].sine) * y;
      const auto turned_y = s.splat(phases[m].cosine) * y - s.splat(phases[m].sine) * x;
      for (Index i = 0; i < Size; ++i) {
        sines[i] += s.splat(tilt[i].sine) * turned_y;
        cosines[i] += s.splat(tilt[i].cosine) * turned_x;
      }
    }
    for (Index i = 0; i < Size; ++i) {
      s.store(sines[i], to[2 * (first + i)]);
      s.store(cosines[i], to[2 * (first + i) + 1]);
    }
  }
};

/// Translates one order m along z.
template <class Real>
struct ShootAlongAxis {
  Slice<Real> s;
  Index degrees;  ///< of the multipole
  Index width;
  const Row<Real>* scale;
  const Row<Real>* factors;
  const Row<Real>* from;  ///< pairs, 2 width rows apart
  Row<Real>* to;

  template <Index Size>
  HWY_INLINE void tile(Index first) const {
    Sums<Real, Size> sines;
    Sums<Real, Size> cosines;
    const Row<Real>* factor = factors + first;
    const Row<Real>* pair = from;
    for (Index n = 0; n < degrees; ++n, factor += width, pair += 2 * width) {
      for (Index i = 0; i < Size; ++i) {
        sines[i] += s.load(factor[i]) * s.load(pair[0]);
        cosines[i] += s.load(factor[i]) * s.load(pair[1]);
      }
    }
    const auto scales = s.load(*scale);
    Row<Real>* result = to + 2 * width * first;
    for (Index i = 0; i < Size; ++i, result += 2 * width) {
      s.store(scales * sines[i], result[0]);
      s.store(scales * cosines[i], result[1]);
    }
  }
};

/// The transpose of TurnTowards, which adds to one degree of a local expansion.
template <class Real>
struct TurnBack {
  Slice<Real> s;
  Index azimuths;
  const Pair<Real>* phases;
  const Pair<Real>* tilts;
  const Row<Real>* from;  ///< pairs, by m
  Row<Real>* to;

  template <Index Size>
  HWY_INLINE void tile(Index first) const {
    Sums<Real, Size> y;
    Sums<Real, Size> x;
    const Pair<Real>* tilt = tilts + first * azimuths;
    for (Index m = 0; m < azimuths; ++m, ++tilt) {
      for (Index i = 0; i < Size; ++i) {
        y[i] += s.splat(tilt[i * azimuths].sine) * s.load(from[2 * m]);
        x[i] += s.splat(tilt[i * azimuths].cosine) * s.load(from[2 * m + 1]);
      }
    }
    for (Index i = 0; i < Size; ++i) {
      const auto sin = s.splat(phases[first + i].sine);
      const auto cos = s.splat(phases[first + i].cosine);
      Row<Real>* const pair = to + sine(first + i);
      s.store(s.load(pair[0]) + cos * y[i] + sin * x[i], pair[0]);
      s.store(s.load(pair[1]) + cos * x[i] - sin * y[i], pair[1]);
    }
  }
};

template <class Real>
HWY_INLINE void translate(Slice<Real> s, const Tables<Real>& tables, const Aim<Real>& aim,
                          const Row<Real>* multipole, Row<Real>* local, Row<Real>* turned) {
  const Index width = tables.width();
  const Index top_source = series::multipole_degree(aim.order);
  const Index top_target = series::local_degree(aim.order);
  const Index max_m = aim.max_azimuth;
  const Pair<Real>* const phases = &tables.phases[aim.phases];
  Row<Real>* const shot = turned + 2 * width * width;  // both are pairs, as [degree][m]

  s.store(s.splat(0), turned[0]);  // degree 0 does not turn
  s.store(s.load(multipole[0]), turned[1]);
  const Pair<Real>* tilts = &tables.tilts[aim.tilts] + 1;
  for (Index n = 1; n <= top_source; ++n) {
    const Index azimuths = std::min(n, max_m) + 1;
    run_tiles<kTile>(
        TurnTowards<Real>{s, n, azimuths, phases, tilts, multipole + n * n, turned + 2 * width * n},
        azimuths);
    tilts += (n + 1) * azimuths;
  }
  for (Index m = 0; m <= max_m; ++m) {
    const Index diagonal = m * width + m;
    run_tiles<kTile>(ShootAlongAxis<Real>{s, top_source + 1 - m, width, &aim.scale,
                                          &tables.axial[m * width * width + diagonal],
                                          turned + 2 * diagonal, shot + 2 * diagonal},
                     top_target + 1 - m);
  }
  tilts = &tables.tilts[aim.tilts];
  for (Index j = 0; j <= top_target; ++j) {
    const Index azimuths = std::min(j, max_m) + 1;
    run_tiles<kTile>(
        TurnBack<Real>{s, azimuths, phases, tilts, shot + 2 * width * j, local + j * j}, j + 1);
    tilts += (j + 1) * azimuths;
  }
}

template <class Real>
void shoot(const Tables<Real>& tables, std::span<const ddf_translation> translations,
           const Row<Real>* multipoles, Row<Real>* local, Row<Real>* turned) {
  const Index rows = series::row_count(series::multipole_degree(tables.order));
  for (const auto [source, offset] : translations) {
    for (Slice<Real> s; s.inside(); s.advance()) {
      translate(s, tables, tables.aims[offset], multipoles + source * rows, local, turned);
    }
  }
}

}  // namespace ddforce::spherical::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::spherical {

template <class Real>
Shoot<Real>* pick_shoot(int simd) {
  return DDF_PICK_SIMD(simd, shoot<Real>);
}

template Shoot<float>* pick_shoot(int simd);
template Shoot<double>* pick_shoot(int simd);

}  // namespace ddforce::spherical
#endif
