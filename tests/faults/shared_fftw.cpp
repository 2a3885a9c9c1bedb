// A module that uses FFTW as the plugins do on a system without its static archives.
#include "core/base/buffer.hpp"
#include "plugins/support/fftw/fftw.hpp"

/// Whether the transform of a unit pulse is one.
extern "C" [[gnu::visibility("default")]] int transforms_a_pulse() {
  using namespace ddforce;
  constexpr int kLength = 12;
  Buffer<std::complex<double>> pulse(kLength, 0.0);
  Buffer<std::complex<double>> modes(kLength, 0.0);
  const plugin::Fft<double> fft(plugin::FftAxis{kLength, 1, 1}, plugin::FftAxis{1, 1, 1},
                                pulse.data(), modes.data(), FFTW_FORWARD);
  pulse[0] = 1;
  fft.run(pulse.data(), modes.data());
  return static_cast<int>(std::abs(modes.back() - 1.0) < 1e-14);
}
