// How large each built-in plugin's errors are, and so what it must do to meet a tolerance.
//
// The form of each law is derived, and its constants are fitted. `ddforce-refit errors` measures
// them again on generated networks, and prints old beside new. How `tol` becomes the tolerance that
// a plugin is given is in core/model/errors.hpp.
#pragma once

#include "core/model/errors.hpp"

namespace ddforce::errors {

// ---- Precision ----

/// Rounding in single precision stays near 1e-6 of the largest terms of a sum. Each of these is the
/// tightest tolerance at which that is a small enough share.
constexpr double kKernelInSingle = 1.4e-6;
constexpr double kSeriesInSingle = 2e-6;
constexpr double kMeshInSingle = 4e-6;

// ---- The kernel `isotropic` ----

/// The split's filter is a Kaiser-Bessel window's spectrum, which falls exponentially. Past the
/// wavenumber c / cutoff its root mean square is 12 exp(-0.9 c), by computation, and the error of
/// the forces on random straight lines is about that. Below the limit, rounding takes over.
constexpr double kSplitErrorLog = 2.9;
constexpr double kSplitDecay = 0.9;
inline double isotropic_bandwidth(double tolerance) {
  return std::clamp((kSplitErrorLog - std::log(tolerance)) / kSplitDecay, 5.0, 36.0);
}

/// The potential's spectrum falls faster than the stress's by one power of k, so the same band
/// leaves out less of it, by about the bandwidth itself. This is the part of that gain which is
/// taken.
constexpr double kSplitGainOfPotential = 5;

/// The closed form for a pair of segments (closed_form-inl.hpp) has two errors. Rounding grows as
/// the pair's reach over its shorter segment, and over its width, each squared. Taking a thin pair
/// for a flat one moves a segment by its width, which counts against the pair's least distance.
/// These factors bound both; tests/physics/pairs_test.cpp holds thin pairs against brute force.
constexpr double kClosedFormRounding = 1e-15;
constexpr double kClosedFormFlattening = 5;

// ---- The kernel `anisotropic`: shares of its tolerance, each as a root mean square ----

/// For the terms of the series that are left out. It is small because of the self force: that takes
/// K along the segment only, where it is a quarter of its usual size.
constexpr double kCrystalSeriesShare = 0.15;
/// For the table of the whole field. A self force reads one direction of it only, so its errors do
/// not average out.
constexpr double kCrystalTableShare = 0.25;
/// Of a table's share, for each of the dozen or so groups of coefficients that it drops.
constexpr double kCrystalDroppedShare = 0.28;
/// For the rule along a segment. Its errors have one sign, and add up over a network.
constexpr double kCrystalArcShare = 0.25;

/// The core is singular at r = i, which is pi / 2 above the start of a ray in the variable of
/// hinges.hpp. The poles are of high order, and act as simple ones at this height.
constexpr double kCoreHeightOnRay = 1.2;

// ---- The method `ewald` ----

/// The aliases of a Kaiser-Bessel window fall exponentially with its width, in nodes. Regular
/// arrays of lines alias the most, and a crystal's flat filter passes more of them.
constexpr double kWindowAtOne = 1.2;
constexpr double kWindowGrowth = 0.54;
constexpr double kWindowAtOneInCrystal = 2.2;
constexpr double kWindowGrowthInCrystal = 0.66;
inline double window_width(double tolerance, bool is_isotropic) {
  return is_isotropic ? kWindowAtOne - kWindowGrowth * std::log(tolerance)
                      : kWindowAtOneInCrystal - kWindowGrowthInCrystal * std::log(tolerance);
}
/// The lines of a slab may all lie in one plane. Their spectrum along its normal is then flat, and
/// all their aliases add in step. So the planes of the grid are this much closer than the band
/// needs, which is the most that a period gains by being rounded up to a fast length.
constexpr double kFinerAcrossSlab = 1.25;
/// The core rounds the field of a sheet, which falls short by 3 / (8 z^4). It does not show beyond
/// this distance.
inline double reach_of_core(double tolerance) { return std::pow(tolerance / 10, -0.25); }
/// The graded rule's s, over the bandwidth (methods/ewald/line_transform.hpp). Its error is then
/// about that of the gap which it replaces, exp(-0.9 B).
constexpr double kGradingSlowness = 1.0 / 7;
/// Its least e. What it leaves unresolved around k = 0 is a volume, in as many dimensions as there
/// are open axes. The margin is for a wall in a wire, whose net charge is large beside its forces.
/// A field of degree -1 goes as 1 / k^2 there. With no period, the lines may end and so have a net
/// charge, whose energy within that volume is proportional to e itself.
inline double finest_grading(double tolerance, double open_axes, Index degree) {
  constexpr double kMargin = 25;
  if (degree == -1 && open_axes == 3) return std::min(2 * tolerance, 0.05);
  return 0.5 * std::pow(tolerance / kMargin, 1 / open_axes);
}
/// Rounding in the window's polynomials and in the transforms.
constexpr double kTightestMesh = 1e-13;

// ---- The methods `taylor` and `spherical` ----

/// One translation of order p between cells of radius r, at a distance d, has the error
///   kSeriesAmplitude / (d^2 r^kRadiusPower) * (p + 1)^kOrderPower * ratio^(p + 1),
///   ratio = kSeriesRatio * r / (d - kDepthWeight * depth - kRadiusWeight * r),
/// for a unit length of random straight lines. The series converge as powers of the cell's radius
/// over the distance to the other cell's near side, and `depth` is how far a cell extends towards
/// the other. This fits six shapes, twenty offsets each and orders 0 to 24 within a factor of 1.4.
/// Corners converge slowest, so what it fits is the larger of the error over the cell and a fifth
/// of that at its corners.
constexpr double kSeriesAmplitude = 0.122;
constexpr double kRadiusPower = 1.54;
constexpr double kOrderPower = -0.67;
constexpr double kSeriesRatio = 1.07;
constexpr double kDepthWeight = 0.49;
constexpr double kRadiusWeight = 0.31;

/// What all translations of a level may come to, over the tolerance. With targets on the lines,
/// random straight lines and lines along the edges of cells then end with a third of the tolerance.
/// Other targets may all lie in the corners of cells, or far from closed loops, whose fields nearly
/// cancel. Those end with about twice the tolerance, which the core allows for.
constexpr double kSeriesOnLines = 0.4;
constexpr double kSeriesElsewhere = 0.02;

/// The series leave out the core's effect beyond its first order, which is this over size^4.
constexpr double kCoreRemainder = 6;

/// `taylor` leaves out the derivatives beyond this degree, where `opening` is a cell's diagonal
/// over the distance. That adds about a fifth to the error between cubes, and more in their
/// corners.
constexpr double kTaylorExcess = 1.6;
constexpr double taylor_degree(Index order, double opening) {
  return 0.8 + static_cast<double>(order) * (1 + 0.95 * opening);
}

/// `spherical` translates along the axis, where the terms of order m fall as exp(-m^2 / n). Those
/// beyond this add at most a tenth to the error between cells that are up to 3.5 apart.
constexpr Index spherical_azimuth(Index order) { return 2 + 2 * order / 5; }

// ---- The methods `lagrange` and `chebyshev` ----

/// A probe measures the relative error of the distant field of unrelated point sources. That of
/// lines is, at orders 2 to 10, this many times the probe's: 0.3 for random ones, 0.45 along the
/// cells' axes, and 1.3 on their very edges. This factor leaves the first kind 0.4 of the
/// tolerance, and the last kind within twice it.
constexpr double kInterpolationOverProbe = 0.75;

/// Rounding, over the machine's epsilon. The nodes amplify it by `gain` along each of three axes.
/// This bounds the difference between the two precisions at orders 4 to 10, for lines on the cells'
/// edges.
constexpr double interpolation_noise(double gain) { return 12 + 4 * cube(gain); }

/// The share of the accuracy that a table may lose by seeing the core a little wrongly.
constexpr double kTableSizeShare = 0.1;

}  // namespace ddforce::errors
