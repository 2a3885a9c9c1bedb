// From the Nye tensor to the field along one column: transform across the planes, multiply by the
// kernel, and transform back.
#pragma once

#include <numbers>

#include "core/base/buffer.hpp"
#include "ddforce_plugin.h"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/methods/ewald/window.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::ewald {

/// What may change from one evaluation to the next on the same grid.
struct Filter {
  const ddf_kernel_instance* kernel;
  const void* split;
  Basis box;
  double cutoff;
  Index first_component = 0;  ///< of those that this pass gives

  Index components() const { return kernel->traits->field->components; }
  Index components_in_pass() const {
    return std::min(kPassComponents, components() - first_component);
  }

  /// Between neighbouring modes, in units of 1 / cutoff.
  Basis steps() const { return 2 * std::numbers::pi * cutoff * box.dual(); }
};

template <class Real>
class ColumnFilter {
 public:
  using Complex = std::complex<Real>;

  /// One thread's arrays.
  struct Scratch {
    Buffer<Complex> modes;  // [component][k]
    Buffer<Complex> field;  // [component][plane]
    Buffer<Real> batch;     // for the kernel
  };

  /// A column's components in one plane are `plane_stride` after those in the last.
  ColumnFilter(std::array<Index, 3> nodes, const Window& window, Index plane_stride);

  Scratch make_scratch() const;

  void set(const Filter& filter);
  /// Replaces twice the Nye tensor by the field.
  void apply(const Column& column, Complex* planes, Scratch& scratch) const;

 private:
  void multiply(const Column& column, Scratch& scratch) const;
  Index batch_stride() const { return round_up(planes_, 16) + 16; }
  Real deconvolution(Index axis, Index frequency) const {
    return deconvolution_[axis][std::abs(frequency)];
  }

  Index planes_;
  Index plane_stride_;
  std::array<std::vector<Real>, 3> deconvolution_;
  plugin::Fft<Real> forward_;
  plugin::Fft<Real> backward_;
  Filter filter_{};
  Basis steps_{};
  Real scale_ = 0;
};

}  // namespace ddforce::ewald
