// Lists of pairs that are kept while their segments move: for each segment, its partners.
#pragma once

#include "core/pairs/outbox.hpp"
#include "core/pairs/segment_kernel.hpp"

namespace ddforce {

/// Two segments by their rows, the second of which is moved by a lattice vector.
struct RowPair {
  std::uint32_t first;
  std::uint32_t second;
  Vec3 shift;

  static RowPair of(Index first, Index second, Vec3 shift) {
    return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(second), shift};
  }
};

/// The targets and sources whose enclosing spheres are within `gap`, by their places in the trees.
/// If the trees are the same, a pair comes once, with first <= second; only a segment and its own
/// image come twice, with opposite shifts.
Buffer<RowPair> find_row_pairs(const Team& team, int simd, const Lattice& lattice,
                               const SegmentTree& targets, const SegmentTree& sources, double gap);

class Partners {
 public:
  Partners() = default;
  /// For so many rows. The second of a pair becomes a partner of the first, and with `both_ways`
  /// the first also one of the second, if that is another of the rows.
  Partners(Index rows, std::span<const RowPair> pairs, bool both_ways);

  /// Calls visit(partner, shift).
  template <class Visit>
  void for_each(Index row, const Visit& visit) const {
    for (Index k = starts_[row]; k < starts_[row + 1]; ++k)
      visit(Index{entries_[k].row}, shifts_[entries_[k].shift]);
  }

 private:
  struct Entry {
    std::uint32_t row;
    std::uint32_t shift;
  };

  std::vector<Index> starts_;
  Buffer<Entry> entries_;
  std::vector<Vec3> shifts_;  // the few that differ
};

/// Sets `moments` to the field along the first `count` segments, from their partners.
/// partners_of(row, visit) calls visit(partner, shift) for those at or after the row. A pair acts
/// on both its members, if they differ and both are among the first `count`.
template <class PartnersOf>
void sum_partners(const Team& team, SegmentKernel& kernel, std::span<const Segment> segments,
                  Index count, const PartnersOf& partners_of, FieldRows& moments) {
  constexpr Index kLeaf = SegmentTree::kLeafSize;
  moments.assign_zeros(team, count, 2 * kernel.components());
  Outboxes outboxes;
  outboxes.start(team, moments);
  kernel.integrate(outboxes.count(), 1, [&](Index k, PairIntegrator& integrator, int /*thread*/) {
    const Outboxes::Stretch stretch = outboxes.stretch(k);
    for (Index row = stretch.first * kLeaf; row < std::min(stretch.end * kLeaf, count); ++row) {
      if (row % kLeaf == 0) team.checkpoint();
      partners_of(row, [&](Index partner, Vec3 shift) {
        double* on_partner =
            partner == row || partner >= count
                ? nullptr
                : outboxes.rows_of(stretch, partner / kLeaf) + partner % kLeaf * moments.width();
        integrator.add(segments[row], segments[partner], shift, moments[row], on_partner);
      });
    }
  });
  outboxes.deliver(team);
}

}  // namespace ddforce
