// How quickly a material's waves die out with depth, and their series converge. Both are measured
// on its plane waves, for the worst of some directions.
#pragma once

#include "core/geometry/body.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce::surfaces {

class WaveDecay {
 public:
  /// Throws if the series do not converge.
  WaveDecay(const Kernel& kernel, const Basis& frame);

  /// So many terms of a series leave out no more than this fraction.
  Index terms(double accuracy) const;
  /// The k z beyond which a wave is below this fraction of its size.
  double reach(double fraction) const;
  /// The slowest waves fall as exp(-rate k r), in depth or sideways. It is 1 in an isotropic solid.
  double rate() const;

 private:
  std::vector<double> tails_;     // what is left of a series from each term on
  std::vector<double> envelope_;  // the most that is left from each k z of a fixed ladder on
};

/// What all the octaves of a body share.
struct Medium {
  Medium(const Kernel& its_kernel, const Body& its_body)
      : kernel(its_kernel), body(its_body), decay(kernel, body.frame()) {}

  const Kernel& kernel;
  Body body;
  WaveDecay decay;
};

}  // namespace ddforce::surfaces
