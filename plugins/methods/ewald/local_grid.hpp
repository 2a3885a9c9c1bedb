// One rank's part of the grid in real space.
//
// For the transforms, the rows are shared among the ranks in equal ranges, so there is work for as
// many ranks as there are rows. But a rank spreads and gathers for its own segments, wherever they
// lie. For that it also holds a *copy* of the stretch of each other row that they touch. Copies are
// added to their owners' rows before the transforms, and are filled from them afterwards.
#pragma once

#include "plugins/methods/ewald/shares.hpp"
#include "plugins/methods/ewald/transforms.hpp"

namespace ddforce::ewald {

/// The nodes that the windows of some segments cover, along each edge, and not yet wrapped.
using Patch = std::array<Range, 3>;

template <class Real>
class LocalGrid {
 public:
  LocalGrid(plugin::Host host, std::array<Index, 3> nodes, Index width);

  /// Rows are numbered plane by plane.
  const Shares& rows() const { return shares_; }

  /// Makes room for the nodes of these patches, all zero. A plane of this rank's own rows takes at
  /// least `plane_reals`. Collective.
  void lay_out(std::span<const Patch> patches, Index plane_reals);
  /// Collective.
  void add_copies();
  void fill_copies();

  RowShape row_shape() const { return {wrapped(origin_, nodes_[0]), row_length_}; }
  /// The node with which rows start, not wrapped.
  Index origin() const { return origin_; }
  Real* own_row(Index row) { return &values_[own_offset(row)]; }
  /// As GridView has them.
  std::span<Real> values() { return values_; }
  std::vector<const Index*> planes(Range wanted) const;

 private:
  /// `count` nodes of a row, from the node `first` on, round the period.
  struct Stretch {
    Index row;
    std::int32_t first, count;
  };

  Index own_offset(Index row) const;
  void find_copies(std::span<const Patch> patches);
  void place_rows();
  /// Calls visit(own nodes, a copy's nodes, reals) for all that other ranks hold of this one's
  /// rows.
  template <class Visit>
  void for_each_overlap(const Visit& visit);

  plugin::Host host_;
  std::array<Index, 3> nodes_;
  Index width_;
  Index row_length_;
  Shares shares_;
  Range own_;

  Index origin_ = 0;
  Index plane_pitch_ = 0;
  Index own_reals_ = 0;
  Buffer<Real> values_;         // the own rows, and then the copies
  Buffer<Index> offsets_;       // of each row in that
  std::vector<Range> touched_;  // of each row

  Buffer<Stretch> copies_;
  Buffer<Stretch> copied_;  // by other ranks, from this one's rows
  Traffic traffic_;         // of their reals
  Buffer<Real> message_;
};

}  // namespace ddforce::ewald
