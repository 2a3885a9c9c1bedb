// The inner loop of the translations: at each mode, a complex matrix of outputs x inputs times a
// vector.
//
// Three real products make a complex one (Gauss):
//   (A + iB)(x + iy) = Ax - By + i ((A + B)(x + y) - Ax - By).
// The three are summed over all offsets as separate channels, and are combined once for a target.
// The lanes of a vector are modes.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "plugins/methods/lagrange/spectrum.hpp"
#include "plugins/support/interpolation/schedule.hpp"

namespace ddforce::lagrange {

constexpr Index kChannels = 3;

/// The weight of a function in a component of the kernel.
template <class Real>
struct ComponentTerm {
  std::int32_t component;
  std::int32_t function;
  Real weight;
};

/// The channels of many cells in one band, as [pack of modes][channel][cell][width][lane].
template <class Real>
struct Channels {
  Real* data;
  Index cells;
  Index width;
};

template <class Real>
struct BandOperators {
  const Real* table;  ///< [group][pair of offsets][function][real or imaginary][mode]
  Index modes;
  Index functions;
  bool is_odd;
  std::span<const ComponentTerm<Real>> first_terms;  ///< one for each component
  std::span<const ComponentTerm<Real>> other_terms;
};

template <class Real>
struct ModeProducts {
  /// For a DDF_SIMD_* level.
  explicit ModeProducts(int simd);

  /// From a band's planes to one cell's channels, and back with a factor.
  void (*split)(const Band& band, const std::complex<Real>* planes, Channels<Real> sources,
                Index cell);
  void (*combine)(const Band& band, Channels<Real> sums, Index cell, Real factor,
                  std::complex<Real>* planes);
  /// Overwrites `sums` with those of the block's targets.
  void (*multiply)(const BandOperators<Real>& operators, const interpolation::Block& block,
                   Channels<Real> sources, Channels<Real> sums);
};

}  // namespace ddforce::lagrange
