// The Fourier transform along one edge of the grid. Wavenumbers here are angles: radians a node.
//
// Along a period, the field is a series, and an FFT gives its terms. Along an open edge it is an
// integral over the angle, and there are two rules for that.
//
// The trapezoidal rule is again an FFT, of the nodes padded with zeros. It brings false periodic
// images, and serves if the field dies out across the padding.
//
// The field of long waves does not die out: in Fourier space it is singular close to the angle
// zero. The graded rule crowds its angles there. It is the trapezoidal rule in t, with
//
//   angle = step s ln[(1 + e exp(t / s)) / (1 + e exp(-t / s))],   t = 1/2, 3/2, ...
//
// which is 2 e step s sinh(t / s) near zero, and has the spacing `step` far from it. A singularity
// at the distance 2 e step s from the real line is then pi s / 2 away in t. The rule is applied as
// a matrix, so it is kept for the few lines that need it.
#pragma once

#include <complex>
#include <vector>

#include "plugins/methods/ewald/layout.hpp"
#include "plugins/methods/ewald/window.hpp"

namespace ddforce::ewald {

struct Grading {
  double step;
  double slowness;   ///< s
  double closeness;  ///< e, at most one, which is no grading
  double widest;     ///< no angle is larger
};

template <class Real>
struct LineTransform {
  /// The frequency of half the length is left out, as it has no opposite.
  static LineTransform fft(Index nodes, Index length, const Window& window);
  static LineTransform graded(Index nodes, const Grading& grading, const Window& window);

  bool is_fft() const { return length > 0; }
  Index modes() const { return std::ssize(angles); }
  /// The first mode whose angle is not negative.
  Index middle() const { return modes() / 2; }
  /// Where the transform leaves a mode.
  Index slot(Index mode) const {
    if (!is_fft()) return mode;
    return mode < middle() ? mode - middle() + length : mode - middle();
  }
  /// The cells that its input or its output may take.
  Index room() const { return std::max({nodes, length, modes()}) + 1; }

  Index nodes = 0;
  Index length = 0;            ///< of the FFT; zero for a graded rule
  std::vector<double> angles;  ///< in ascending order, and symmetric about zero
  /// Those of the rule, over 2 pi, and over the square of the window's transform.
  std::vector<Real> weights;
  /// exp(-i angle) for all of an FFT's angles from zero to 2 pi. For a graded rule,
  /// exp(-i angle node) as [mode][node], and some padding.
  std::vector<std::complex<Real>> phases;
};

}  // namespace ddforce::ewald
