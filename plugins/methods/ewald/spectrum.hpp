// The step in Fourier space. Each rank gets its share of the columns from all planes, filters them,
// and sends them back.
#pragma once

#include "plugins/methods/ewald/column_filter.hpp"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/methods/ewald/slabs.hpp"

namespace ddforce::ewald {

template <class Real>
class Spectrum {
 public:
  using Complex = std::complex<Real>;

  /// Some columns' modes in one plane, those of a column `stride` after the last.
  struct Part {
    std::span<const Column> columns;
    Complex* modes;
    Index stride;
  };

  Spectrum(plugin::Host host, std::array<Index, 3> nodes, const Window& window);

  /// The modes that stay on this rank are kept in its planes of the grid, `plane_stride` apart.
  void start(const Filter& filter, const Slabs& slabs, Complex* grid, Index plane_stride);
  /// Where to write twice the Nye tensor, for one of this rank's planes and one rank's columns.
  Part nye(Index plane, Index rank) { return part(plane, rank, out_, kNyeComponents); }
  /// Collective.
  void apply();
  /// Where the field then is.
  Part field(Index plane, Index rank) { return part(plane, rank, in_, kPassComponents); }

 private:
  /// So many columns are copied out of the planes at once.
  static constexpr Index kBundle = 8;
  static constexpr Index kBundlePitch = (kBundle + 1) * kNyeComponents;

  using Scratch = typename ColumnFilter<Real>::Scratch;

  Part part(Index plane, Index rank, Buffer<Complex>& message, Index components);
  /// This rank's columns in any plane: in its own grid, or else in the message.
  Part own_columns(Index plane, Buffer<Complex>& message, Index components);
  void filter_bundle(Index first, Index count, Scratch& scratch);

  plugin::Host host_;
  std::array<Index, 3> nodes_;
  ColumnFilter<Real> filter_;
  std::vector<Scratch> scratch_;
  std::vector<Column> columns_;
  Slabs shares_;  // of the columns
  const Slabs* slabs_ = nullptr;
  Complex* grid_ = nullptr;
  Index plane_stride_ = 0;
  Buffer<Complex> out_;  // both are [other rank][plane][column][component]
  Buffer<Complex> in_;
};

}  // namespace ddforce::ewald
