// What each built-in plugin's work costs, in nanoseconds of one AVX2 core at 3 GHz.
//
// Each model counts the work that a loop does, and multiplies by a coefficient that was measured.
// `ddforce-refit costs` measures them again on generated networks, and prints old beside new. How
// they add up to the cost of an evaluation is in core/model/costs.hpp.
#pragma once

#include "core/model/costs.hpp"

namespace ddforce::costs {

/// The work in the precision that is in use, and zero in the other.
constexpr double in_single(Index real_bytes, double work = 1) { return real_bytes == 4 ? work : 0; }
constexpr double in_double(Index real_bytes, double work = 1) { return real_bytes == 4 ? 0 : work; }

// ---- The kernel `isotropic` ----

inline Linear isotropic_pair(Index real_bytes) {
  return {"isotropic_pair", {1.3, 2.5}, {in_single(real_bytes), in_double(real_bytes)}};
}

/// The long-range part that is taken out is a polynomial, whose degree follows the bandwidth.
inline Linear isotropic_split_pair(double pair_cost, double bandwidth) {
  return {"isotropic_split_pair", {1.1, 0.035}, {pair_cost, pair_cost * bandwidth}};
}

/// In sum_pairs: loading a pair of segments and adding to both, and then each two of their points.
inline Linear isotropic_segment_pair(double pair_cost) {
  return {"isotropic_segment_pair", {10}, {pair_cost}};
}
inline Linear isotropic_shared_points(double split_pair_cost) {
  return {"isotropic_shared_points", {1}, {split_pair_cost}};
}

inline Linear isotropic_closed_form() { return {"isotropic_closed_form", {75}, {1}}; }

/// The potential has no closed form for a pair. Its panels take more points for each digit.
inline Linear isotropic_potential_on_panels(double tolerance) {
  return {"isotropic_potential_on_panels", {40}, {-std::log10(tolerance)}};
}

inline Linear isotropic_mode(double pair_cost) { return {"isotropic_mode", {3}, {pair_cost}}; }

// ---- The kernel `anisotropic` ----

/// The models below are for the 18 components of the stress's tables. With more, the work on each
/// polynomial, harmonic or mode grows by this factor.
constexpr double crystal_width(Index components) { return static_cast<double>(components) / 18; }

/// A look-up sums so many polynomials of the direction, for each of 18 components.
inline Linear crystal_pair(Index real_bytes, double polynomials) {
  return {"crystal_pair",
          {10, 1.6, 20, 4},
          {in_single(real_bytes), in_single(real_bytes, polynomials), in_double(real_bytes),
           in_double(real_bytes, polynomials)}};
}

/// About half of the listed sources lie inside the cutoff. A wider band needs more layers in the
/// table.
inline Linear crystal_split_pair(double pair_cost, double bandwidth) {
  return {"crystal_split_pair", {0.3, 0.025}, {pair_cost, pair_cost * bandwidth}};
}

/// In sum_pairs: loading a pair of segments and adding to both, and then each two of their points.
inline Linear crystal_segment_pair(Index real_bytes) {
  return {"crystal_segment_pair", {8}, {static_cast<double>(real_bytes)}};
}
inline Linear crystal_shared_points(double split_pair_cost) {
  return {"crystal_shared_points", {1.2}, {split_pair_cost}};
}

/// Its quadrature takes more look-ups for each digit.
inline Linear crystal_close_pair(double pair_cost, double tolerance) {
  return {"crystal_close_pair", {25}, {-std::log10(tolerance) * pair_cost}};
}

inline Linear crystal_mode(Index real_bytes) {
  return {"crystal_mode", {12, 24}, {in_single(real_bytes), in_double(real_bytes)}};
}

/// The series at one separation: the radial profiles, and then each harmonic.
inline Linear crystal_series(double harmonics) {
  return {"crystal_series", {400, 1.6}, {1, harmonics}};
}

/// Each patch of a table is sampled at the square of its degree, which grows with the digits asked
/// for.
inline Linear crystal_table(double patches, double tolerance, double series_cost) {
  return {"crystal_table", {1}, {patches * square(5.5 - std::log10(tolerance)) * series_cost}};
}

// ---- The method `ewald` ----

/// A source and a target each find their window's weights, and touch width^3 nodes.
inline Linear ewald_point(Index width, Index real_bytes) {
  return {"ewald_point",
          {42, 0.225},
          {1, cube(static_cast<double>(width)) * static_cast<double>(real_bytes)}};
}

/// The factor on that for a kernel that needs a second layer. A source is spread on each layer that
/// goes in. Each component that comes out on the second takes one vector for a row of the window,
/// and about as much again to find that row.
inline double ewald_layered_points(Index layers_in, Index extra_components, Index width) {
  return static_cast<double>(layers_in + 1) / 2 +
         static_cast<double>(extra_components) / static_cast<double>(width);
}

/// Each node is cleared and transformed along its row. The other two transforms, and the kernel,
/// work on the quarter of the modes that are in the band and not opposites. With no period, a row's
/// transform is a matrix, with `graded` entries in all.
inline Linear ewald_grid(Index real_bytes, double nodes, double modes, double graded,
                         double mode_cost) {
  const auto bytes = static_cast<double>(real_bytes);
  return {"ewald_grid",
          {2.5, 4, 0.25, 0.15},
          {bytes * nodes, bytes * modes, mode_cost * modes, bytes * graded}};
}

/// The modes along an open edge of so many cutoffs, on average over its lines or columns. The first
/// edge has a graded rule, and the others mostly FFTs with a gap of a few cutoffs.
inline double ewald_open_modes(Index axis, double extent, double bandwidth) {
  const double period = axis == 0 ? 2 * extent + 5 : extent + (axis == 1 ? 4 : 2.5);
  return period * bandwidth / std::numbers::pi;
}

/// Beyond these multiples of the edge, a graded rule costs less than the gap that an FFT would
/// need. The first is low, as each mode of a line is a whole column.
constexpr double kLongestLineGap = 1.1;
constexpr double kLongestColumnGap = 6;

/// Between ranks, each node is sent about six times.
inline Linear ewald_traffic(Index real_bytes, double nodes) {
  return {"ewald_traffic", {6}, {static_cast<double>(real_bytes) * nodes}};
}

/// The factor on that for a grid that outgrows the caches. It also takes most of the memory.
inline double ewald_large_grid(double nodes) {
  return 1 + 0.3 * std::clamp(std::log2(nodes) - 18.5, 0.0, 5.0);
}

// ---- The methods `taylor` and `spherical` ----

/// In single precision, with so many products of a moment and a derivative.
inline Linear taylor_translation(double products) {
  return {"taylor_translation", {40, 0.27}, {1, products}};
}

/// In single precision, with so many pairs in its tilts. It uses each about three times.
inline Linear spherical_translation(double tilts) {
  return {"spherical_translation", {28, 1.85}, {1, tilts}};
}

/// The factor on either in double precision.
inline Linear series_in_double(double single_cost) {
  return {"series_in_double", {2.45}, {single_cost}};
}

/// Shifting an expansion is cubic in its degree. Taylor's basis takes this share of the work.
constexpr double kTaylorShifts = 0.75;
inline Linear series_cell(Index real_bytes, double degree, double share) {
  const double work = share * cube(degree);
  return {
      "series_cell", {400, 15, 20}, {1, in_single(real_bytes, work), in_double(real_bytes, work)}};
}

/// A point meets each coefficient once.
inline Linear series_point(Index real_bytes, double degree) {
  return {"series_point",
          {25, 2, 3.7},
          {1, in_single(real_bytes, square(degree)), in_double(real_bytes, square(degree))}};
}

// ---- The methods `lagrange` and `chebyshev` ----

/// The polynomials along each edge, and then a product with all p^3 coefficients.
inline Linear interpolation_point(Index order, Index real_bytes) {
  const auto p = static_cast<double>(order);
  return {"interpolation_point", {30, 25, 0.1}, {1, p, static_cast<double>(real_bytes) * cube(p)}};
}

/// To a parent and to a child: some p^2 small products along each edge, of p^4 terms in all.
inline Linear interpolation_cell(Index order, Index real_bytes) {
  const auto p = static_cast<double>(order);
  return {"interpolation_cell",
          {150, 0.9},
          {square(p), static_cast<double>(real_bytes) * square(square(p))}};
}

/// One component's spectrum has so many bytes. The products run at 70 % of the peak.
inline Linear lagrange_translation(double inputs, double spectrum_bytes) {
  return {"lagrange_translation", {20, 0.075}, {1, inputs * spectrum_bytes}};
}

/// A cell's FFTs, into the translations and out of them.
inline Linear lagrange_transform(double spectrum_bytes) {
  return {"lagrange_transform", {12}, {spectrum_bytes}};
}

/// Each sample of the table takes the kernel's tensor, and its share of an FFT for each function.
inline Linear lagrange_table(double samples, double tensor_cost, double functions) {
  return {"lagrange_table", {1, 15}, {samples * tensor_cost, samples * functions}};
}

/// The reals in one offset's two factors. Both the ranks and the bases grow as the square of the
/// order. This gives the tables of isotropic and cubic solids, at orders 4 to 12, within a factor
/// of two.
inline Linear chebyshev_reals(double functions, double order) {
  return {"chebyshev_reals", {7}, {std::pow(functions, 0.7) * std::pow(order, 4)}};
}

/// Those factors are read once.
inline Linear chebyshev_translation(double bytes) {
  return {"chebyshev_translation", {40, 1.0 / 130}, {1, bytes}};
}

/// A cell's change to the common bases, and back.
inline Linear chebyshev_transform(double bytes, Index order) {
  return {"chebyshev_transform", {0.05, 40}, {bytes, cube(static_cast<double>(order))}};
}

/// The decompositions, for so many reals that are stored or computed.
inline Linear chebyshev_table(double reals) { return {"chebyshev_table", {180}, {reals}}; }

}  // namespace ddforce::costs
