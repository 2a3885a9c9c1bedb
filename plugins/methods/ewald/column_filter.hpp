// From the Nye tensor to the field along one column: transform across the planes, multiply by the
// kernel, and transform back.
#pragma once

#include <map>

#include "core/base/buffer.hpp"
#include "plugins/methods/ewald/band.hpp"
#include "plugins/methods/ewald/window.hpp"
#include "plugins/support/fftw/fftw.hpp"

namespace ddforce::ewald {

/// What may change from one evaluation to the next on the same grid.
struct Filter {
  const ddf_kernel_instance* kernel;
  const void* split;
  Band band;
  Index first_component = 0;  ///< of those that this pass gives

  Index components() const { return kernel->traits->field->components; }
  Index components_in_pass() const {
    return std::min(kPassComponents, components() - first_component);
  }
};

template <class Real>
class ColumnFilter {
 public:
  using Complex = std::complex<Real>;

  /// One thread's arrays, for columns up to some length.
  struct Scratch {
    /// The input: [plane][plane_stride], with zeros beyond the grid's last plane.
    Buffer<Complex> planes;
    Buffer<Complex> modes;  // [component][k]
    Buffer<Complex> field;  // [component][plane]
    Buffer<Real> batch;     // for the kernel
  };

  /// A column's components in one plane are `plane_stride` after those in the last.
  ColumnFilter(std::array<Index, 3> nodes, const Window& window, Index plane_stride);

  /// Gets ready for these columns, and makes room for them in each thread's scratch.
  void set(const Filter& filter, std::span<const Column> columns, std::span<Scratch> scratch);
  /// Replaces twice the Nye tensor by the field, from `place` on in each of the scratch's planes.
  void apply(const Column& column, Index place, Scratch& scratch) const;

 private:
  /// For the columns of one length.
  struct Transform {
    plugin::Fft<Real> forward;
    plugin::Fft<Real> backward;
    std::vector<Real> deconvolution;
  };

  std::vector<Real> deconvolution_for(Index length) const;
  Transform make_transform(Index length, Scratch& scratch) const;
  void multiply(const Column& column, const Transform& transform, Scratch& scratch) const;

  Window window_;
  Index planes_;
  Index plane_stride_;
  std::array<std::vector<Real>, 2> deconvolution_;  // within a plane
  std::map<Index, Transform> transforms_;
  Filter filter_{};
};

}  // namespace ddforce::ewald
