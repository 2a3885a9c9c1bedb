// The step in Fourier space: from the planes' spectra of the Nye tensor to those of the stress.
#pragma once

#include "plugins/methods/ewald/slabs.hpp"
#include "plugins/methods/ewald/window.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::ewald {

/// What may change from one evaluation to the next on the same grid.
struct Filter {
  const ddf_kernel_instance* kernel;
  const void* split;
  Basis box;
  double cutoff;
};

template <class Real>
class Spectrum {
 public:
  using Complex = std::complex<Real>;

  Spectrum(plugin::Host host, std::array<Index, 3> nodes, const Window& window);

  /// A plane's spectrum is [component][row][mode_stride()], and planes are `plane_stride` apart.
  Index mode_stride() const { return mode_stride_; }

  /// Replaces twice the Nye tensor's nine components by the stress's six, in this rank's planes.
  /// Collective.
  void apply(const Filter& filter, const Slabs& slabs, Complex* planes, Index plane_stride);

  /// The fraction of that work which this rank does.
  double share() const {
    return static_cast<double>(rows_.count()) / static_cast<double>(nodes_[1]);
  }

 private:
  struct Scratch {
    Buffer<Complex> sheet;  // [plane][component][mode]
    Buffer<Complex> modes;  // its transform
    Buffer<Real> columns;
  };

  /// This rank's rows: in place in its own planes, and from in_ to out_ for those of other ranks.
  void filter_rows(const Filter& filter, Complex* planes, Index plane_stride);
  void filter_sheet(const Filter& filter, Index row, Scratch& scratch) const;
  /// Calls copy(place in the planes, place in a message, length) for the rows of each other rank.
  template <class Copy>
  std::vector<Index> for_each_block(Index components, Index plane_stride, const Copy& copy) const;

  plugin::Host host_;
  std::array<Index, 3> nodes_;
  Index mode_stride_;
  Slabs planes_;
  Slabs rows_;
  std::array<std::vector<Real>, 3> deconvolution_;
  std::vector<Scratch> scratch_;
  plugin::Fft<Real> forward_;
  plugin::Fft<Real> backward_;
  Buffer<Complex> out_;
  Buffer<Complex> in_;
};

}  // namespace ddforce::ewald
