// Multipole to local as matrix products: compress the sources, apply each offset's two thin factors
// to all of its pairs at once, and expand the targets.
#pragma once

#include <string>

#include "plugins/methods/chebyshev/table.hpp"
#include "plugins/support/interpolation/method.hpp"

namespace ddforce::chebyshev {

template <class Real>
class Translator {
 public:
  Translator(plugin::Host host, const interpolation::FarKernel& kernel,
             interpolation::AxisBasis basis, const interpolation::Setting& setting);

  std::string layout() const;
  void build(const interpolation::Geometry& geometry, plugin::TableSink sink) const;
  void translate(const interpolation::Level<Real>& level);

 private:
  using Level = interpolation::Level<Real>;
  using Table = TableView<Real>;

  /// One thread's arrays.
  struct Room {
    Buffer<Real> expansions;  ///< a batch of spread multipoles
    Buffer<Real> sums;        ///< [target][vector]
    Buffer<Real> before;      ///< the left factor of a product
    Buffer<Real> after;       ///< the result of a product
    Buffer<Real> ranks;       ///< between the two factors
  };

  /// to[row][to_places] += factor * from[row][from_places] * change
  void change_sector(const MatrixView<Real>& change, std::span<const Real* const> from,
                     std::span<const std::int32_t> from_places, std::span<Real* const> to,
                     std::span<const std::int32_t> to_places, Real factor, Room& room) const;
  void compress_sources(const Level& level, const Table& table, Index first, Index count,
                        Room& room);
  void translate_block(const Table& table, const interpolation::Block& block, Room& room) const;
  void expand_targets(const Level& level, const Table& table, std::span<const Index> slots,
                      Room& room) const;

  plugin::Host host_;
  const interpolation::FarKernel* kernel_;
  interpolation::AxisBasis basis_;
  interpolation::Setting setting_;
  Multiplier<Real> multiply_;
  interpolation::Schedule schedule_;
  Buffer<Real> sources_;  // [source][vector]
  std::vector<Room> rooms_;
};

}  // namespace ddforce::chebyshev
