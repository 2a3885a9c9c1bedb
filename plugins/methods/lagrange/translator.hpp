// Multipole to local as a convolution: transform the sources, multiply mode by mode, and transform
// the targets back. The table holds the spectra of the kernel's functions at each offset.
#pragma once

#include <string>
#include <vector>

#include "plugins/methods/lagrange/mode_products.hpp"
#include "plugins/support/interpolation/method.hpp"

namespace ddforce::lagrange {

template <class Real>
class Translator {
 public:
  Translator(plugin::Host host, const interpolation::FarKernel& kernel,
             const interpolation::AxisBasis& basis, const interpolation::Setting& setting);

  std::string layout() const;
  void build(const interpolation::Geometry& geometry, plugin::TableSink sink) const;
  void translate(const interpolation::Level<Real>& level);

 private:
  using Room = typename BandTransform<Real>::Room;

  /// A band, with its transforms and each thread's room for them.
  struct Stage {
    Band band;
    BandTransform<Real> forward;
    BandTransform<Real> backward;
    std::vector<Room> forward_rooms;
    std::vector<Room> backward_rooms;
  };

  /// Reals in the table for one group of modes at one pair of offsets.
  Index entry_reals() const { return kernel_->functions() * 2 * kGroupModes; }
  void store_spectra(const std::complex<double>* spectra, Index pairs, Real* entries) const;
  Channels<Real> transform_sources(const interpolation::Level<Real>& level, Stage& stage);
  void translate_band(const interpolation::Level<Real>& level, Stage& stage);

  plugin::Host host_;
  const interpolation::FarKernel* kernel_;
  Index order_;
  double spacing_;  // of the nodes, in edges
  ModeProducts<Real> products_;
  std::vector<ComponentTerm<Real>> first_terms_;
  std::vector<ComponentTerm<Real>> other_terms_;
  std::vector<Stage> stages_;
  Index channel_reals_ = 0;  // of one component, in the widest band
  interpolation::Schedule schedule_;
  Buffer<Real> sources_;
  interpolation::Scratch<Real> scratch_;
};

}  // namespace ddforce::lagrange
