// Groups of pairs whose forces a host wants apart from the rest, as for subcycling.
#pragma once

#include "core/network/network.hpp"
#include "core/pairs/partners.hpp"

namespace ddforce {

struct MeasuredPair {
  RowPair rows;  ///< first <= second
  double distance;
};

/// The pairs of segments, with their images, whose `pair_distance` is at most `radius`.
std::vector<MeasuredPair> pairs_within(Services& services, const Lattice& lattice,
                                       std::span<const Segment> segments, double radius);

/// A group holds only the nodes and segments of its pairs, so its cost does not depend on the size
/// of the network.
class PairGroup {
 public:
  /// `network` has nodes, and the pairs' shifts are for its segments as `units` gives them.
  PairGroup(const Units& units, const NetworkView& network, Buffer<RowPair> pairs);

  const Units& units() const { return units_; }
  /// The host's numbers, in ascending order.
  std::span<const Index> nodes() const { return nodes_; }
  std::span<const Index> segment_numbers() const { return numbers_; }
  /// The places among those of the segments that are paired with themselves.
  std::span<const Index> self_paired() const { return self_paired_; }
  /// Whether that is all of them, once each.
  bool pairs_each_with_itself() const { return pairs_each_with_itself_; }

  /// Moves the segments to these positions of all the host's nodes, and sums the pairs' stress.
  void evaluate(const Team& team, SegmentKernel& kernel, std::span<const Vec3> positions);
  std::span<const Segment> segments() const { return segments_; }
  const FieldRows& moments() const { return moments_; }

 private:
  Units units_;
  std::vector<Index> nodes_;
  std::vector<Index> numbers_;
  std::vector<Index> self_paired_;
  bool pairs_each_with_itself_;
  Buffer<Link> links_;  // places in nodes_
  Buffer<Vec3> first_positions_;
  Buffer<Segment> first_segments_;
  Partners partners_;

  Buffer<Vec3> moves_;
  Buffer<Segment> segments_;
  Buffer<Segment> clipped_;  // those, if the body has faces
  FieldRows moments_;
};

}  // namespace ddforce
