// Forces within a time step, with the far field held still.
//
// The stress along each segment is split into that of its near segments, and the rest. Nearness is
// always judged on the frozen positions, so however segments move, each pair stays in exactly one
// part. The split is made after the fact, by taking the near pairs out of the whole, so it works
// with every method; and on the host's own ranks, so that trials need no communication.
#pragma once

#include "core/field/end_stress.hpp"
#include "core/network/network.hpp"
#include "core/pairs/segment_kernel.hpp"

namespace ddforce {

class FrozenField {
 public:
  struct Limits {
    double near_radius;
    double max_move;
  };

  /// `stress` is the whole elastic stress along `segments`. Collective.
  FrozenField(Services& services, std::shared_ptr<SegmentKernel> kernel, const Units& units,
              std::span<const Segment> segments, std::span<const EndStress> stress, Limits limits);

  SegmentKernel& kernel() const { return *kernel_; }
  const Units& units() const { return units_; }
  std::span<const Segment> segments() const { return std::span(moved_).first(far_.size()); }

  /// From the network `before`, which is where the segments now are. Collective.
  void move(const NetworkView& before, const NetworkView& after);

  /// The DDF_PART_FAR and DDF_PART_NEAR parts of the stress along some segments.
  void stress_on(int parts, std::span<const Index> indices, std::span<EndStress> stress) const;

  /// The stress along trial segments that take the place of the `replaced` ones.
  void stress_on_trials(std::span<const Index> replaced, std::span<const Segment> trials,
                        std::span<EndStress> stress) const;

  /// Each i <= j of this rank's own, once.
  std::vector<Link> near_pairs() const;

 private:
  /// A part of a trial segment, moved to the frozen segment whose far stress it borrows.
  struct Borrower {
    Segment part;
    Index lender;
    Index trial;
    double from;
    double width;
  };

  /// Calls visit(source, shift) for the frozen segments within `reach` of this one.
  template <class Visit>
  void for_each_near(const Segment& segment, const Reach& reach, const Visit& visit) const;
  std::vector<Vec3> near_images(const Segment& source, const Segment& target) const;
  void find_lenders(const Segment& whole, Index trial, double from, double width,
                    std::vector<Borrower>& borrowers) const;
  EndStress borrowed_stress(const Borrower& borrower) const;
  void append_ghosts(Buffer<Segment>& segments) const;

  Services& services_;
  std::shared_ptr<SegmentKernel> kernel_;
  Units units_;
  Reach near_;
  double max_move_;
  Parcels<Index> wanted_elsewhere_;
  Buffer<Segment> frozen_;  // this rank's, then ghosts
  Buffer<Segment> moved_;
  SegmentTree tree_;  // of frozen_
  Buffer<EndStress> far_;
};

}  // namespace ddforce
