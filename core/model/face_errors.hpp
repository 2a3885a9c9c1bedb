// What `tol` rests on at free faces. All is in terms of one `accuracy`, which is the error of the
// image field of single lines, at points on the face. `ddforce-refit errors` measures the two
// levels at the top again. The shares below them balance its parts, so that none is wasted.
#pragma once

#include "core/model/errors.hpp"

namespace ddforce::errors {

/// The accuracy, over the kernel's budget, which holds both margins. A force is mostly that of the
/// lines themselves, and averages over their length.
constexpr double kFacesOnLines = 8;
/// Small loops cancel in their field and not in its errors, which are then 20 times the accuracy.
constexpr double kFacesElsewhere = 0.4;
/// They hold for images up to these times as large as the result, and then take a margin: for
/// forces, as in a film that is thick beside the spacing of its lines, and for fields at points.
/// tests/surfaces/known_fields_test.cpp holds thin films, whose images are the largest, to `tol`.
constexpr double kUsualImageForces = 0.6;
constexpr double kUsualExcessOfImages = 2;
/// Outside these the fits do not hold, or rounding takes over.
constexpr double kLoosestFaces = 2e-2;
constexpr double kTightestFaces = 1e-10;
constexpr double kTightestTolWithFaces = 1e-8;

inline double accuracy_at_faces(const ErrorBudget& budget, bool is_on_lines) {
  return std::clamp((is_on_lines ? kFacesOnLines : kFacesElsewhere) * budget.kernel, kTightestFaces,
                    kLoosestFaces);
}

/// Of the accuracy: for the waves that are left out at a depth, and beyond the finest octave;
constexpr double kDeepWavesShare = 0.3;
constexpr double kShortWavesShare = 3;
/// for the basis in depth, and for the series and the quadrature behind its functions;
constexpr double kDepthBasisShare = 0.6;
constexpr double kDepthSeriesShare = 0.1;
/// and for the bound on Gauss's rule, which only an octave's weakest waves come near.
constexpr double kPanelShare = 1;
constexpr double kTypicalWavenumber = 0.8;

/// The middle of the step between two octaves, over half its width, if the slowest waves fall as
/// exp(-rate k r). Only few directions are that slow.
inline double step_place(double rate) {
  const double typical = std::pow(rate, 0.7);
  return 0.95 / typical + 0.57 * typical;
}

/// Tables and sums are in single precision down to this accuracy.
constexpr double kFacesInSingle = 1e-5;

}  // namespace ddforce::errors
